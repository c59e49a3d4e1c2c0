import { z } from 'zod';
import { refusal } from '../../errors.js';
import { defineAction, type Action } from '../../http/action.js';
import type { Context, Middleware } from '../../http/context.js';
import { refuseOperators } from '../../http/inspect-input.js';
import { parseInput } from '../../http/parse-input.js';
import { sessionOf } from '../../sessions/caller.js';
import { Sessions } from '../../sessions/sessions.js';
import { Domains } from '../../tenants/domains.js';
import { tenantOfTicket } from '../../tickets/tickets.js';
import { AuthManager, unknownAuthenticator } from '../auth-manager.js';
import { SIGN_IN_LIMIT } from '../sign-in-actions.js';
import { CallbackFlow } from './callback-flow.js';
import { Guests } from './guests.js';
import { codeChallengeSchema } from './hand-off.js';
import { answerIn, invalidState, stateIn } from './provider-answer.js';
import type { Errand } from './provider-linking.js';

const startBody = z.object({
  redirect: z.string().max(2000).optional(),
  codeChallenge: codeChallengeSchema.optional(),
  loginHint: z.string().max(254).optional(),
});

function tenantOfCallback(ctx: Context): string | undefined {
  return tenantOfTicket(ctx.action.params.resume) ?? tenantOfTicket(stateIn(answerIn(ctx)));
}

export class CallbackActions {
  static readonly needs = [CallbackFlow, Guests, AuthManager, Domains, Sessions] as const;

  constructor(
    private readonly flow: CallbackFlow,
    private readonly guests: Guests,
    private readonly manager: AuthManager,
    private readonly domains: Domains,
    private readonly sessions: Sessions,
  ) {}

  readonly actions: Action[] = [
    ...this.actionsUnder('auth'),
    this.errandAction('auth:getLinkUrl', 'link', 'Starts to link a provider to the caller.'),
    this.errandAction(
      'auth:getReauthUrl',
      'reauthenticate',
      "Starts a fresh sign-in at the caller's provider.",
    ),
  ];

  actionsUnder(resource: string): Action[] {
    return [
      defineAction({
        name: `${resource}:getAuthUrl`,
        summary: "Starts a sign-in at a third party, and gives that party's URL.",
        access: 'public',
        shared: true,
        usesAuthenticator: true,
        body: startBody.loose(),
        reply: z.string(),
        handler: (ctx) => this.start(ctx),
      }),
      defineAction({
        name: `${resource}:redirect`,
        summary: "Takes a third party's answer, and sends the browser to the landing URL.",
        access: 'public',
        shared: true,
        callback: true,
        // Room for a SAML response of 1 MB, once it is in base64 and in a form.
        maxBodyBytes: 2 * 1024 * 1024,
        tenantFrom: tenantOfCallback,
        handler: (ctx) => this.finish(ctx),
      }),
    ];
  }

  /** Holds a plugin's own redirect after a sign-in to the rules of the core's. */
  readonly guardLanding: Middleware = (ctx, next) =>
    next().then(() => ctx.state.admitted && this.checkLanding(ctx));

  private async checkLanding(ctx: Context): Promise<void> {
    const { admitted } = ctx.state;
    const location = admitted && ctx.response.get('location');
    if (!location) return;
    try {
      await this.domains.checkRedirect(ctx.db, location);
      if (location.includes(admitted.signIn.token)) await this.flow.assertTokenMayTravel(ctx);
    } catch (error) {
      await this.sessions.end(ctx.db, admitted.sessionId, 'revoked');
      throw error;
    }
  }

  private errandAction(name: string, kind: Errand['kind'], summary: string): Action {
    return defineAction({
      name,
      summary: `${summary} It completes at \`auth:exchange\`.`,
      access: 'loggedIn',
      usesAuthenticator: true,
      limit: SIGN_IN_LIMIT,
      body: startBody.extend({ codeChallenge: codeChallengeSchema }),
      reply: z.string(),
      handler: async (ctx, { body }) => {
        const session = sessionOf(ctx);
        const named = this.manager.nameIn(ctx) ?? session.authenticator ?? '';
        const authenticator = await this.manager.find(ctx.db, named);
        if (!authenticator) throw unknownAuthenticator(named);
        const isBarred = this.manager.getAuthConfig(authenticator.authType)?.linking === false;
        if (kind === 'link' && isBarred) {
          throw refusal(403, 'auth/operation-not-allowed', 'This authenticator cannot be linked.');
        }
        const errand: Errand =
          kind === 'link'
            ? { kind, linker: await ctx.app.signInMethods.begin(ctx) }
            : { kind, userId: session.userId, sessionId: session.id };
        return this.flow.start(ctx, authenticator, { ...body, errand });
      },
    });
  }

  private async start(ctx: Context): Promise<string | undefined> {
    const name = this.manager.nameIn(ctx) ?? this.manager.defaultName;
    const named = await this.manager.find(ctx.db, name);
    const meant = this.manager.nameIn(ctx)
      ? named
      : ((await this.guests.authenticatorIn(ctx)) ?? named);
    const guest = this.guests.choose(ctx, meant);
    if (!guest || (this.manager.nameIn(ctx) && !named)) {
      if (!meant) throw unknownAuthenticator(name);
      return this.flow.start(ctx, meant, parseInput(startBody, answerIn(ctx)));
    }
    refuseOperators(answerIn(ctx));
    await this.guests.run(ctx, guest);
    if (meant) await this.guests.rememberState(ctx, meant);
    return undefined;
  }

  private async finish(ctx: Context): Promise<void> {
    if (tenantOfCallback(ctx)) return this.flow.finish(ctx);
    const authenticator = await this.guests.authenticatorIn(ctx);
    const guest = this.guests.choose(ctx, authenticator);
    if (!guest) {
      if (!authenticator) throw invalidState();
      return this.flow.finishUnsolicited(ctx, authenticator);
    }
    refuseOperators(answerIn(ctx));
    return this.guests.run(ctx, guest);
  }
}
