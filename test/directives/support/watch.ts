import { OPEN_AUTHORIZER, type AuthzSession, type Authorizer } from '../../../src/model/authorizer.js';

/** Wraps a session, to count how its judges are used or to replace their methods. */
export function watch(session: AuthzSession, replaced: Partial<Authorizer> = {}) {
  const counts = { authorizers: 0, asks: 0, promised: 0, prepares: 0 };
  const authz: AuthzSession = {
    [OPEN_AUTHORIZER]() {
      const authorizer = session[OPEN_AUTHORIZER]();
      counts.authorizers++;
      return {
        subject: authorizer.subject,
        tenant: authorizer.tenant,
        refresh: () => authorizer.refresh(),
        ask(question) {
          const guardResult = authorizer.ask(question);
          counts.asks++;
          if (guardResult instanceof Promise) counts.promised++;
          return guardResult;
        },
        prepare(questions) {
          counts.prepares++;
          return authorizer.prepare(questions);
        },
        ...replaced,
      };
    },
  };
  return { authz, counts };
}
