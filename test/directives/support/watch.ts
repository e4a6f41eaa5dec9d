import { OPEN_AUTHORIZER, type AuthzSession, type Authorizer } from '../../../src/model/authorizer.js';

/** Wraps a session, to count how its Authorizers are used or to replace their methods. */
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
        ask(request) {
          const guardResult = authorizer.ask(request);
          counts.asks++;
          if (guardResult instanceof Promise) counts.promised++;
          return guardResult;
        },
        prepare(requests) {
          counts.prepares++;
          return authorizer.prepare(requests);
        },
        ...replaced,
      };
    },
  };
  return { authz, counts };
}
