"""Writes a long CSV of prices as Parquet, as pandas does by default."""

import json
import sys

import pandas as pd

source, target = json.load(sys.stdin)
pd.read_csv(source, parse_dates=["date"]).to_parquet(target)
print("null")
