"""Writes a Parquet file of quotes again and again into one, each copy after the last.

It reads {"source", "target", "rows"}.
"""

import json
import sys

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

job = json.load(sys.stdin)
quotes = pq.read_table(job["source"])
stamp, times = quotes["time"].type, quotes["time"].cast(pa.int64())
span = times[-1].as_py() - times[0].as_py() + 1000
with pq.ParquetWriter(job["target"], quotes.schema, use_dictionary=["bid", "ask"]) as writer:
    for copy, done in enumerate(range(0, job["rows"], len(quotes))):
        later = quotes.set_column(0, "time", pc.add(times, copy * span).cast(stamp))
        writer.write_table(later.slice(0, job["rows"] - done))
print("null")
