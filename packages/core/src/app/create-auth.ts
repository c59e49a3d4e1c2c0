import { AuthManager } from '../auth/auth-manager.js';
import { Authenticators } from '../auth/authenticators.js';
import { PluginJwt } from '../auth/plugin-jwt.js';
import { TokenController } from '../auth/token-controller.js';
import { Clock, SystemClock } from '../clock.js';
import { Registrant } from '../http/registrant.js';
import { KeyMaker, RsaKeyMaker } from '../keys/key-maker.js';
import { Vault } from '../keys/vault.js';
import { Logger } from '../logger.js';
import { Mailer, SmtpMailer } from '../messages/mailer.js';
import { BuiltInVerifier } from '../mfa/captcha/built-in-verifier.js';
import { CaptchaVerifier } from '../mfa/captcha/verifier.js';
import { Argon2Hasher, PasswordHasher } from '../passwords/hasher.js';
import { Settings } from '../settings.js';
import { connect } from '../store/connect.js';
import { Connection } from '../store/connection.js';
import { migrateCore } from '../store/migrate.js';
import { Store } from '../store/store.js';
import { Application } from './application.js';
import { installCoreFeatures } from './core-features.js';
import { installCoreRoutes } from './core-routes.js';
import { checkOptions } from './known-options.js';
import { refuseLostSecret } from './lost-secret.js';
import { databaseOf, loggerOf, resolveSettings, type CreateAuthOptions } from './options.js';
import { installPipeline } from './pipeline.js';
import { Services } from './services.js';

/**
 * Opens and migrates the database, loads the plugins, and gives the running application.
 *
 * @example
 * const auth = await createAuth({ publicUrl: 'https://example.com', plugins: [PasswordPlugin] });
 * app.use(auth.middleware());
 */
export async function createAuth(options: CreateAuthOptions = {}): Promise<Application> {
  checkOptions(options);
  await refuseLostSecret(options);
  const settings = resolveSettings(options);
  const connection = await connect(databaseOf(options));
  try {
    const app = await assemble(options, settings, connection);
    await start(app, options);
    return app;
  } catch (error) {
    await connection.close();
    throw error;
  }
}

async function assemble(
  options: CreateAuthOptions,
  settings: Settings,
  connection: Connection,
): Promise<Application> {
  const container = new Services();
  container.bind(Settings).toConstantValue(settings);
  container.bind(Logger).toConstantValue(new Logger(loggerOf(options)));
  container.bind(Connection).toConstantValue(connection);
  container.bind(AuthManager).toConstantValue(new AuthManager(options.authManager));
  container.offer(Clock, SystemClock);
  container.offer(KeyMaker, RsaKeyMaker);
  container.offer(PasswordHasher, Argon2Hasher);

  const store = container.service(Store);
  await migrateCore(store);
  const vault = await Vault.open(store, settings, { rotates: options.rotateSecret });
  store.sealer = vault;
  container.bind(Vault).toConstantValue(vault);
  container.offer(Mailer, SmtpMailer);
  container.offer(CaptchaVerifier, BuiltInVerifier);
  options.configure?.(container);

  const app = new Application(container);
  const { secret = vault.mac('', 'plugin tokens'), expiresIn } = options.authManager?.jwt ?? {};
  app.authManager.attach({
    authenticators: container.service(Authenticators),
    registrant: container.service(Registrant),
    jwt: new PluginJwt(app.db, app.tickets, { secret, expiresIn }),
    tokenController: new TokenController(app.tenants, app.db),
  });
  installPipeline(app);
  installCoreFeatures(app);
  installCoreRoutes(app);
  return app;
}

async function start(
  app: Application,
  { hooks = {}, plugins = [], backgroundJobs = true }: CreateAuthOptions,
): Promise<void> {
  if (hooks.beforeUserCreated) app.hooks.add('beforeUserCreated', hooks.beforeUserCreated);
  if (hooks.beforeSignIn) app.hooks.add('beforeSignIn', hooks.beforeSignIn);
  await app.checkReady();
  await app.pm.start(plugins);
  if (!app.settings.rateLimits)
    app.log.warn('Per-address limits are off. Use this for load tests only.');
  if (backgroundJobs) app.jobs.start();
  await app.events.emit(app.db, 'afterStart', {});
}
