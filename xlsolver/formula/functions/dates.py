"""Dates and times."""

from calendar import isleap, monthrange
from collections.abc import Callable
from datetime import date, timedelta
from math import floor

from xlsolver.formula.coercion import read_number
from xlsolver.formula.constants import NUM
from xlsolver.formula.context import Context
from xlsolver.formula.functions.samples import gather, provided, require
from xlsolver.formula.registry import function
from xlsolver.formula.values import Array, Fault, Unsupported
from xlsolver.graph import algebra as a
from xlsolver.graph.node import Term

_EPOCH = date(1899, 12, 30)
_MARCH_1900 = 61  # before it, Excel counts a 29 February 1900 that never was
_LAST = 2_958_465  # 31 December 9999
Day = tuple[int, int, int]


def _shift(context: Context) -> int:
    return 1462 if context.host.date1904 else 0


def _day(context: Context, serial: float) -> Day:
    days = floor(serial) + _shift(context)
    require(serial >= 0 and days <= _LAST)
    if days < _MARCH_1900:
        return (1900, 1, days) if days <= 31 else (1900, 2, days - 31)
    moment = _EPOCH + timedelta(days)
    return moment.year, moment.month, moment.day


def _serial(context: Context, year: int, month: int, day: int) -> int:
    """Months and days beyond their range carry over."""
    years, months = divmod(month - 1, 12)
    first = (date(year + years, months + 1, 1) - _EPOCH).days
    days = first - (first < _MARCH_1900) + day - 1
    require(_shift(context) <= days <= _LAST)
    return days - _shift(context)


@function("DATE")
def date_(context: Context, year: int, month: int, day: int) -> int:
    require(0 <= year <= 9999)
    return _serial(context, year + 1900 * (year < 1900), month, day)


def _declare_part(name: str, part: int) -> None:
    @function(name)
    def apply(context: Context, serial: float) -> int:
        return _day(context, serial)[part]


for _part, _name in enumerate(("YEAR", "MONTH", "DAY")):
    _declare_part(_name, _part)


@function("DATEVALUE")
def datevalue(context: Context, text: str) -> int:
    serial = read_number(text) if len(text.strip()) > 7 and text.strip()[4] in "-/" else None
    if serial is None:
        raise Unsupported(f"reads '{text}' as a date, which depends on Excel's regional settings")
    return floor(serial) - _shift(context)


@function("EOMONTH")
def eomonth(context: Context, serial: float, months: int) -> int:
    year, month, _ = _day(context, serial)
    return _serial(context, year, month + months + 1, 0)


@function("EDATE")
def edate(context: Context, serial: float, months: int) -> int:
    year, month, day = _day(context, serial)
    return min(_serial(context, year, month + months, day), eomonth(context, serial, months))


@function("DAYS")
def days(end: Term, start: Term) -> Term:
    return provided(a.at_most(0.0, a.least(end, start)), a.subtract(a.floor(end), a.floor(start)))


def _from_monday(context: Context, serial: float) -> int:
    return (floor(serial) + _shift(context) - 2) % 7


def _week_start(kind: int) -> int:
    require(kind in (1, 2) or 11 <= kind <= 17)
    return {1: 6, 2: 0}.get(kind, kind - 11)


@function("WEEKDAY")
def weekday(context: Context, serial: float, kind: int = 1) -> int:
    _day(context, serial)
    return _from_monday(context, serial) if kind == 3 else (_from_monday(context, serial) - _week_start(kind)) % 7 + 1


@function("ISOWEEKNUM")
def isoweeknum(context: Context, serial: float) -> int:
    return date(*_day(context, serial)).isocalendar().week


@function("WEEKNUM")
def weeknum(context: Context, serial: float, kind: int = 1) -> int:
    if kind == 21:
        return isoweeknum(context, serial)
    first = _serial(context, _day(context, serial)[0], 1, 1)
    return (floor(serial) - first + (_from_monday(context, first) - _week_start(kind)) % 7) // 7 + 1


def _working(context: Context, holidays: Array | None) -> Callable[[int], bool]:
    free = {floor(day) for day in gather([holidays]).numbers()} if holidays else set()
    return lambda day: _from_monday(context, day) < 5 and day not in free


@function("NETWORKDAYS")
def networkdays(context: Context, start: int, end: int, holidays: Array | None = None) -> int:
    low, high = sorted((start, end))
    require(low >= 0 and high <= _LAST)
    return sum(map(_working(context, holidays), range(low, high + 1))) * (1 if start <= end else -1)


@function("WORKDAY")
def workday(context: Context, day: int, count: int, holidays: Array | None = None) -> int:
    works, step = _working(context, holidays), 1 if count > 0 else -1
    require(abs(count) <= _LAST)
    while count:
        day += step
        require(0 <= day <= _LAST)
        count -= step * works(day)
    return day


def _ends_february(day: Day) -> bool:
    return day[1:] == (2, monthrange(day[0], 2)[1])


def _days360(first: Day, last: Day, european: bool) -> int:
    start = 30 if not european and _ends_february(first) else min(first[2], 30)
    end = min(last[2], 30) if european or start == 30 else last[2]
    return (last[0] - first[0]) * 360 + (last[1] - first[1]) * 30 + end - start


@function("DAYS360")
def days360(context: Context, start: float, end: float, european: bool = False) -> int:
    return _days360(_day(context, start), _day(context, end), european)


def _year_length(first: Day, last: Day) -> float:
    years = range(first[0], last[0] + 1)
    if len(years) == 1 or last > (first[0] + 1, *first[1:]):
        return 365 + sum(map(isleap, years)) / len(years)
    return 365.0 + any(isleap(year) and first <= (year, 2, 29) <= last for year in years)


@function("YEARFRAC")
def yearfrac(context: Context, start: int, end: int, basis: int = 0) -> float:
    require(0 <= basis <= 4)
    first, last = sorted((_day(context, start), _day(context, end)))
    if basis in (1, 2, 3):
        return abs(end - start) / (_year_length(first, last), 360, 365)[basis - 1]
    count = _days360(first, last, basis == 4)
    if basis == 0 and _ends_february(first):  # unlike DAYS360
        count += 30 - last[2] if _ends_february(last) else last[2] == 31
    return count / 360


@function("DATEDIF")
def datedif(context: Context, start: int, end: int, unit: str) -> int:
    require(start <= end)
    first, last = _day(context, start), _day(context, end)
    months = (last[0] - first[0]) * 12 + last[1] - first[1] - (last[2] < first[2])
    if unit.upper() in ("MD", "YD"):
        raise Unsupported(f'gives DATEDIF the unit "{unit}", whose result in Excel is unreliable')
    counts = {"Y": months // 12, "M": months, "YM": months % 12, "D": end - start}
    if unit.upper() not in counts:
        raise Fault(NUM)
    return counts[unit.upper()]


@function("TIME")
def time(hours: int, minutes: int, seconds: int) -> float:
    total = hours * 3600 + minutes * 60 + seconds
    require(total >= 0 and max(hours, minutes, seconds) <= 32_767)
    return total % 86_400 / 86_400


def _declare_clock(name: str, seconds: int, count: int) -> None:
    @function(name)
    def apply(serial: float) -> int:
        require(0 <= serial < _LAST + 1)
        return floor(serial % 1 * 86_400 + 0.5) // seconds % count


_declare_clock("HOUR", 3600, 24)
_declare_clock("MINUTE", 60, 60)
_declare_clock("SECOND", 1, 60)
