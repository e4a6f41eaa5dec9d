import { OPEN_JUDGE, type Authorizer, type Judge } from '../../../src/model/authorizer.js';

/** Wraps a session, to count how its judges are used or to replace their methods. */
export function watch(session: Authorizer, replaced: Partial<Judge> = {}) {
  const counts = { judges: 0, asks: 0, promised: 0, prepares: 0 };
  const authz: Authorizer = {
    [OPEN_JUDGE]() {
      const judge = session[OPEN_JUDGE]();
      counts.judges++;
      return {
        subject: judge.subject,
        tenant: judge.tenant,
        refresh: () => judge.refresh(),
        ask(question) {
          const verdict = judge.ask(question);
          counts.asks++;
          if (verdict instanceof Promise) counts.promised++;
          return verdict;
        },
        prepare(questions) {
          counts.prepares++;
          return judge.prepare(questions);
        },
        ...replaced,
      };
    },
  };
  return { authz, counts };
}
