import { isIP } from 'node:net';
import { z } from 'zod';
import { isInternalHost, isListedHost } from '../http/hosts.js';
import { Outbound } from '../http/outbound.js';
import { sendBySmtp, type Mailer } from '../messages/mailer.js';
import { Post } from '../messages/post.js';
import { Settings } from '../settings.js';
import { defineSetting } from '../tenants/tenant.js';
import { Tenants } from '../tenants/tenants.js';

const address = z.email({ pattern: z.regexes.html5Email }).max(254);

const smtpConfig = z
  .strictObject({
    host: z
      .string()
      .max(253)
      .refine(
        (text) => isIP(text) !== 0 || /^[\w.-]+$/.test(text),
        'must be a host name such as smtp.example.com, with no scheme or port',
      ),
    port: z.number().int().min(1).max(65_535).default(587),
    security: z.enum(['starttls', 'tls', 'none']).nullish(),
    username: z.string().max(320).nullish(),
    password: z.string().max(4096).nullish(),
    senderEmail: address,
    senderName: z.string().max(100).nullish(),
    replyTo: address.nullish(),
  })
  .refine((config) => Boolean(config.username) === Boolean(config.password), {
    path: ['password'],
    message: 'and "username" go together: give both or neither',
  });

export type SmtpConfig = z.infer<typeof smtpConfig>;

const smtpConfigSetting = defineSetting({
  name: 'smtpConfig',
  schema: smtpConfig.optional(),
  secrets: ['password'],
});

/** Sends a tenant's mail through its own SMTP server, when it has one. */
export class TenantSmtp {
  static readonly needs = [Tenants, Post, Outbound, Settings] as const;
  /** For settings on their way in; it also refuses a host that is plainly private. */
  readonly schema: z.ZodType<SmtpConfig>;

  constructor(
    tenants: Tenants,
    post: Post,
    private readonly outbound: Outbound,
    { outboundAllow }: Settings,
  ) {
    this.schema = smtpConfig.refine(
      ({ host, port }) => !isInternalHost(host) || isListedHost(outboundAllow, host, port),
      {
        path: ['host'],
        message: 'is private. To use it, the operator lists it in SOGLIA_OUTBOUND_ALLOW',
        params: { code: 'auth/address-not-allowed' },
      },
    );
    tenants.addSetting({ ...smtpConfigSetting, schema: this.schema.optional() });
    const ownMailerOf: Post['ownMailerOf'] = async (db) => {
      const config = (await tenants.get(db)).get(smtpConfigSetting);
      return config && this.mailerFor(config);
    };
    post.ownMailerOf = ownMailerOf;
  }

  mailerFor(config: SmtpConfig): Mailer {
    const { host, port, username, password } = config;
    const security = config.security ?? (port === 465 ? 'tls' : 'starttls');
    return {
      send: async (mail) =>
        sendBySmtp(
          {
            // The address that was checked, so that DNS cannot answer differently a second time.
            host: await this.outbound.resolveHost(host, port),
            port,
            tls: isIP(host) ? {} : { servername: host },
            secure: security === 'tls',
            requireTLS: security === 'starttls',
            ignoreTLS: security === 'none',
            auth: username && password ? { user: username, pass: password } : undefined,
          },
          mail,
          {
            from: { name: config.senderName ?? '', address: config.senderEmail },
            replyTo: config.replyTo ?? undefined,
          },
        ),
    };
  }
}
