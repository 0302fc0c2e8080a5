// Prints the "geo" metadata and the rows of a Parquet file as JSON, with geometries as GeoJSON.
import { asyncBufferFromFile, parquetMetadataAsync, parquetReadObjects } from "hyparquet";
import { compressors } from "hyparquet-compressors";

const file = await asyncBufferFromFile(process.argv[2]);
const geo = (await parquetMetadataAsync(file)).key_value_metadata?.find(({ key }) => key === "geo")?.value ?? "null";
const rows = await parquetReadObjects({ file, compressors });
console.log(JSON.stringify({ geo: JSON.parse(geo), rows }, (_, value) => (typeof value === "bigint" ? Number(value) : value)));
