"""The weekdays on which exchanges are closed, from exchange_calendars."""

import json

import exchange_calendars
import pandas as pd

LAST_YEAR = 2040
# The package has no TARGET calendar. Euronext Paris has kept TARGET's holidays since 2002.
EXCHANGES = {"nyse": ("XNYS", 1985), "lse": ("XLON", 1990), "target": ("XPAR", 2002)}


def closed(code: str, first_year: int) -> list[str]:
    start, end = f"{first_year}-01-01", f"{LAST_YEAR}-12-31"
    sessions = exchange_calendars.get_calendar(code, start=start, end=end).sessions
    return list(pd.bdate_range(start, end).difference(sessions).strftime("%Y-%m-%d"))


print(json.dumps({name: closed(*exchange) for name, exchange in EXCHANGES.items()}, separators=(",", ":")))
