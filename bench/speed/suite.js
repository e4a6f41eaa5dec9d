// Runs one suite in a process of its own, so that no other's heap or compiled code bears on it.
const [name, database] = process.argv.slice(2);
const lines = await (await import(`./${name}.js`)).default({ database });
if (process.send) process.send(lines, () => process.disconnect());
else console.log(lines);
