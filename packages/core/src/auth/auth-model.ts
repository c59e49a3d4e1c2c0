import type { Transaction } from 'sequelize';
import { AuthError, invalidField } from '../errors.js';
import type { JsonObject } from '../json.js';
import { Model } from '../store/model.js';
import { holdUser } from '../users/lock-user.js';
import type { UserModel } from '../users/user.js';
import type { AuthOptions } from './auth.js';
import { subjectOf } from './proof.js';

/** Ties a user to who they are at one authenticator. */
export class LinkModel extends Model {
  /** The authenticator's name. */
  declare authenticator: string;
  declare userId: number;
  declare uuid: string;
  declare nickname: string | null;
  declare avatar: string | null;
  declare meta: JsonObject | null;
}

/** An authenticator: one configured instance of an auth type, in one tenant. */
export class AuthModel extends Model {
  declare name: string;
  declare authType: string;
  declare title: string | null;
  declare description: string | null;
  /** Each read gives a copy; assign to change them. */
  declare options: AuthOptions;
  declare enabled: boolean;
  declare sort: number;

  /** The user who is known here by `uuid`, the id that this authenticator gives to people. */
  async findUser(uuid: unknown): Promise<UserModel | undefined> {
    const filter = { authenticator: this.name, uuid: parseUuid(uuid) };
    const link = await this.db.getRepository('usersAuthenticators').findOne({ filter });
    return (link && (await this.db.getRepository('users').findById(link.userId))) ?? undefined;
  }

  /** Creates a user and their link, both or neither. */
  async newUser(uuid: unknown, userValues?: JsonObject): Promise<UserModel> {
    const through = { uuid: parseUuid(uuid) };
    const user = this.db.getRepository('users').build({ nickname: through.uuid, ...userValues });
    return user.saveWith((db) =>
      this.addUser(user, { through, transaction: db.currentTransaction }),
    );
  }

  /** Parallel calls with one `uuid` all give the same user. */
  async findOrCreateUser(uuid: unknown, userValues?: JsonObject): Promise<UserModel> {
    const known = await this.findUser(uuid);
    if (known) return known;
    try {
      return await this.newUser(uuid, userValues);
    } catch (error) {
      const rival = error instanceof AuthError && (await this.findUser(uuid));
      if (rival) return rival;
      throw error;
    }
  }

  /** Links an existing user, or updates their link. */
  async addUser(
    userOrId: unknown,
    options: { through: JsonObject; transaction?: Transaction },
  ): Promise<LinkModel> {
    const { userId } = subjectOf(typeof userOrId === 'object' ? userOrId : { id: userOrId });
    const key = { authenticator: this.name, userId };
    const values = { ...options.through, uuid: parseUuid(options.through.uuid), ...key };
    return this.db.within(options.transaction).transaction(async (db) => {
      await holdUser(db, userId);
      const links = db.getRepository('usersAuthenticators');
      const [updated] = await links.update({ filter: key, values });
      return updated ?? links.create({ values });
    });
  }
}

function parseUuid(uuid: unknown): string {
  const text = typeof uuid === 'number' ? String(uuid) : uuid;
  if (typeof text !== 'string' || !text) throw invalidField('uuid', 'must be text, and not empty.');
  return text;
}
