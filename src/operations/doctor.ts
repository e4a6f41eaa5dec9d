import { doctor } from '../maintenance/doctor/doctor.js';
import { defineOperations } from './define.js';

export const doctorOperations = defineOperations({
  doctor: { run: ({ caller }) => doctor(caller) },
});
