export type { EntityOptions } from './mapping.js';
export {
  RostraDirectGrant,
  RostraMember,
  RostraRoleable,
  RostraRosterEntry,
  RostraStoredRole,
} from './roster-entities.js';
export { RostraOrm, type RostraOrmOptions } from './rostra-orm.js';
