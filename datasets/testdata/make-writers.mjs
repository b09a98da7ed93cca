// Writes writers/: one made-up series as other programs save it.
//   npm install @duckdb/node-api nodejs-polars@0.21 && node make-writers.mjs
// Row i of 200 is dated 2020-01-01 + i days and holds (10000 + 7919 i mod 1000) / 100, or null if i mod 97 is 5.
import { DuckDBInstance } from '@duckdb/node-api';
import pl from 'nodejs-polars';

const db = await (await DuckDBInstance.create()).connect();
await db.run(`create table t as select date '2020-01-01' + i::int as d,
  case when i % 97 <> 5 then (10000 + i * 7919 % 1000) / 100 end as v from range(200) r(i)`);
for (const [name, date, value, options] of [
  ['snappy', 'd', 'v', 'compression snappy'],
  ['gzip-decimal32', 'd::timestamp', 'v::decimal(9,2)', 'compression gzip'],
  ['brotli-decimal128', 'd::timestamp_ns', 'v::decimal(38,20)', 'compression brotli'],
  ['lz4-text', "strftime(d, '%m/%d/%Y')", 'v::varchar', 'compression lz4'],
  ['v2-split', 'd::timestamp_ms', 'v', 'compression uncompressed, parquet_version v2'],
  ['v2-delta-text', 'd::varchar', 'v::decimal(18,4)', 'compression uncompressed, parquet_version v2'],
  ['v2-zstd-epoch', 'epoch_ms(d::timestamp)', 'v', 'compression zstd, parquet_version v2'],
]) {
  await db.run(`copy (select ${date} as date, ${value} as "close", [1] as list, true as flag from t)
    to 'writers/duckdb-${name}.parquet' (${options})`);
}
await db.run(`copy (select d as date, v as "close", 'A' as ticker, quarter(d) as q from t)
  to 'writers/duckdb-parts' (format parquet, partition_by (ticker, q), overwrite)`);

const frame = pl.readParquet('writers/duckdb-snappy.parquet').withColumns(pl.lit('A').cast(pl.Categorical).alias('ticker'));
frame.writeParquet('writers/polars-zstd.parquet', { compression: 'zstd' });
frame.writeIPC('writers/polars-lz4.arrow', { compression: 'lz4' });
frame.writeIPCStream('writers/polars-zstd.arrows', { compression: 'zstd' });
frame.withColumns(pl.col('close').cast(pl.Utf8)).writeIPC('writers/polars-text.arrow', { compression: 'uncompressed' });
