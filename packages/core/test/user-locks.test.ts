import { setTimeout } from 'node:timers/promises';
import { ok, Person, startWithFactors } from './mfa-support.js';

let t;
beforeEach(async () => void (t = await startWithFactors()));
afterEach(() => t.close());

// Each would hold one lock and want the other's, if a user had more than one.
describe('two changes to one user take turns', () => {
  it("an enrolment, and an administrator's edit of the profile and the factors", async () => {
    const person = await Person.create(t);
    const body = await person.startApp();
    let edit;
    t.app.events.during('mfa.enrolled', async () => {
      edit = person.admin('users:update', {
        displayName: 'Ada',
        multiFactor: { enrolledFactors: [] },
      });
      await setTimeout(300);
    });
    const enrolment = await person.call('mfa:finishEnrollment', body);
    expect([enrolment.error, (await edit).error]).toEqual([undefined, undefined]);
    const record = ok(await person.admin('users:get'));
    expect([record.displayName, record.multiFactor?.enrolledFactors ?? []]).toEqual(['Ada', []]);
  });

  it('a save followed by a link, and a link followed by a save', async () => {
    const { id } = await t.app.db.getRepository('users').create({ values: { username: 'ada' } });
    const basic = await t.app.authManager.find(t.app.db, 'basic');
    const link = ({ currentTransaction: transaction }) =>
      basic.addUser(id, { through: { uuid: 'ada' }, transaction });
    const save = (values) => (db) => db.getRepository('users').update({ filterByTk: id, values });
    const inOrder = (first, second) =>
      t.app.db.transaction(async (db) => {
        await first(db);
        await setTimeout(300);
        await second(db);
      });
    await Promise.all([
      inOrder(save({ nickname: 'Ada' }), link),
      inOrder(link, save({ appLang: 'it' })),
    ]);
    const user = await t.app.db.getRepository('users').findById(id);
    expect([user.nickname, user.appLang]).toEqual(['Ada', 'it']);
  });
});
