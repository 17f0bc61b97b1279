"""Has Spark write a CSV of quotes as Parquet, in several ways: write_parquet.py QUOTES.csv FOLDER."""

import sys

from pyspark.sql import SparkSession

source, folder = sys.argv[1:]
spark = SparkSession.builder.config("spark.sql.session.timeZone", "UTC").getOrCreate()
quotes = spark.read.csv(
    source, "time timestamp, symbol string, bid double, ask double", header=True
).coalesce(1)
small_groups = {"parquet.block.size": "65536", "parquet.page.size": "4096"}

quotes.write.options(**small_groups).parquet(f"{folder}/usual")
quotes.write.parquet(f"{folder}/lz4", compression="lz4")
quotes.sort("symbol", "time").write.partitionBy("symbol").parquet(f"{folder}/partitions")
spark.conf.set("spark.sql.parquet.outputTimestampType", "TIMESTAMP_MICROS")
exact = quotes.selectExpr(
    "time", "symbol", *(f"cast({side} as decimal(24, 5)) as {side}" for side in ("bid", "ask"))
)
second_version = {"parquet.writer.version": "v2", "parquet.enable.dictionary": "false"}
exact.write.options(**second_version).parquet(f"{folder}/v2", compression="zstd")
spark.stop()
