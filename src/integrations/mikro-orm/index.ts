export type { EntityOptions } from './mapping.js';
export { RostraOrm, type RostraOrmOptions } from './rostra-orm.js';
