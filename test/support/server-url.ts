/** The PostgreSQL server to test on. Without one, the tests run on the embedded database. */
export const serverUrl = [process.env.ROSTRA_TEST_DATABASE, process.env.DATABASE_URL].find((url) =>
  /^postgres(ql)?:\/\//.test(url ?? ''),
);
