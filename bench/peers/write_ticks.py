"""Writes a CSV of simulated quotes as others would store it.

It reads {"source", "target", "writer", "symbols"}. With "symbols", each quote gets one of so many at random.
"""

import json
import sys

import numpy as np
import polars as pl

job = json.load(sys.stdin)
quotes = pl.read_csv(job["source"])
if count := job.get("symbols"):
    names = pl.Series("symbol", [f"S{number:03}" for number in range(count)])
    quotes = quotes.insert_column(1, names.gather(np.random.default_rng(1).integers(0, count, len(quotes))))
stamped = quotes.with_columns(pl.col("time").cast(pl.Datetime("ms", "UTC")).cast(pl.Datetime("us", "UTC")))
if job["writer"] == "pandas":
    stamped.to_pandas().to_parquet(job["target"])
elif job["writer"] == "Polars":
    stamped.write_parquet(job["target"])
else:
    quotes.write_csv(job["target"], float_precision=5)
print("null")
