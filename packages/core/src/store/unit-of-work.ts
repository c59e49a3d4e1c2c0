import type { Transaction } from 'sequelize';

type Task = () => unknown;

/** What must happen just before and just after one transaction commits. */
export class UnitOfWork {
  private static readonly all = new WeakMap<Transaction, UnitOfWork>();
  readonly beforeCommit: Task[] = [];
  readonly afterCommit: Task[] = [];
  isOpen = true;

  static of(transaction: Transaction): UnitOfWork | undefined {
    return UnitOfWork.all.get(transaction);
  }

  /** Sequelize has no hook before a commit, and runs its own hook after a failed one too. */
  static attach(transaction: Transaction, onEnd: () => void): void {
    const unit = new UnitOfWork();
    const commit = transaction.commit.bind(transaction);
    const rollback = transaction.rollback.bind(transaction);
    const end = async (how: () => Promise<void>): Promise<void> => {
      if (!unit.isOpen) return;
      unit.isOpen = false;
      await how().finally(onEnd);
    };
    const commitWithTasks = async (): Promise<void> => {
      try {
        for (const task of unit.beforeCommit) await task();
      } catch (error) {
        await end(rollback).catch(() => undefined);
        throw error;
      }
      await end(commit);
      for (const task of unit.afterCommit) await task();
    };
    Object.assign(transaction, { commit: commitWithTasks, rollback: () => end(rollback) });
    UnitOfWork.all.set(transaction, unit);
  }
}
