// Prints the rows of an SQL query as JSON.
import { DuckDBInstance } from "@duckdb/node-api";

const instance = await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" });
const result = await (await instance.connect()).runAndReadAll(process.argv[2]);
console.log(JSON.stringify(result.getRowObjectsJson()));
