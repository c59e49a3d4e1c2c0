import { misconfigured } from '../errors.js';
import type { Database } from '../store/database.js';
import type { UserModel } from './user.js';

/**
 * Holds off other changes to the user and their credentials until the commit. It is the row's own
 * lock, which saving takes too: with a second one, two writers could take them in opposite orders.
 */
export async function holdUser(db: Database, userId: number): Promise<void> {
  if (!db.currentTransaction) throw misconfigured('Lock a user inside db.transaction().');
  // On SQLite a transaction is such a lock.
  if (db.store.dialect === 'sqlite') return;
  await db.query(
    'SELECT 1 FROM soglia_users WHERE "tenantId" = $tenantId AND id = $userId FOR NO KEY UPDATE',
    { userId },
  );
}

/** As `holdUser`, and gives the user as they are now. */
export async function lockUser(db: Database, userId: number): Promise<UserModel | null> {
  await holdUser(db, userId);
  return db.getRepository('users').findById(userId);
}
