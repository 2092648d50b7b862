"""Tables with one sea in each row: weighted lists, and time series from buoys and hindcasts."""

import re

import numpy as np

from wavefarm.files.climates import quantities
from wavefarm.files.climates.header import Header, find_header
from wavefarm.files.climates.options import ClimateOptions, PeriodKind, how_to_set
from wavefarm.files.climates.sample import Sample
from wavefarm.files.climates.shares import whole_year
from wavefarm.files.climates.times import record_times, time_columns, weigh_by_time
from wavefarm.files.tables.cells import is_gap, number
from wavefarm.files.tables.table import Row, Table
from wavefarm.model.errors import InputError
from wavefarm.model.value import Reals

_ANY_PERIOD = (*quantities.PERIODS, "period")


def find_records(table: Table, options: ClimateOptions) -> Header | None:
    return find_header(table, options.columns, ("hs",), _ANY_PERIOD)


def records_sample(header: Header, options: ClimateOptions) -> Sample:
    hs_column = header.column("hs")
    assert hs_column is not None
    rows = _checked_rows(header)
    scale = quantities.height_scale(header.unit(hs_column), options)
    hs_m = scale * _without_codes(_values(header, rows, hs_column), quantities.HIGHEST_HS_M / scale)
    period_column, kind, period_s = _periods(header, rows, options)
    period_s = np.where((hs_m == 0) & np.isnan(period_s), 1.0, period_s)  # a calm has no period
    clock = time_columns(header)
    times = record_times(rows, clock) if clock else None
    is_series = times is not None and "probability" not in header.named
    weight_column = None if is_series else _weight_column(header)
    columns = {"hs": hs_column, "period": period_column, "probability": weight_column}
    sample = Sample("time series", hs_m, period_s, np.ones(len(rows)), kind)
    columns["direction"] = _read_directions(sample, header, rows, options)
    if weight_column is None:
        kept = _drop_gaps(sample, header, rows)
        if clock:
            weigh_by_time(sample, None if times is None else times[kept])
        else:
            _check_unweighted(sample, header, rows, set(columns.values()))
    else:
        _read_weights(sample, header, rows, weight_column, columns)
    _fill_directions(sample)
    if not quantities.is_plausible(sample.hs_m, sample.period_s, sample.weights):
        raise quantities.implausible(sample.hs_m, sample.period_s, sample.weights)
    sample.facts["columns"] = {key: header.name(n) for key, n in columns.items() if n is not None}
    return sample


def _checked_rows(header: Header) -> list[Row]:
    rows = [row for row in header.body if any(number(cell) is not None for cell in row.cells)]
    if not rows:
        raise header.table.fault(header.row, "has headings, but no numbers are under them")
    width = len(header.row.cells) or max(len(row.cells) for row in rows)
    for row in header.body:
        if len(row.cells) != width and any(number(cell) is not None for cell in row.cells):
            header.table.check_width(row, width)
        elif row.cells[0][:1].isalpha() and find_records(Table([row]), ClimateOptions()):
            raise header.table.fault(row, "starts a second table with other headings; keep one")
    return rows


def _values(header: Header, rows: list[Row], column: int, is_bearing: bool = False) -> Reals:
    """(R,) numbers, with NaN for a gap."""
    values = np.full(len(rows), np.nan)
    for position, row in enumerate(rows):
        cell = row.cell(column)
        value = number(cell)
        if value is None and not is_gap(cell):
            value = quantities.bearing(cell) if is_bearing else None
            if value is None:
                raise header.table.not_a_number(row, column, f"'{header.name(column)}'")
        if value is not None:
            values[position] = value
    return values


def _without_codes(values: Reals, highest: float) -> Reals:
    """NaN in place of the codes for a missing value: 99, 999.9, -999, 1e20 and the like."""
    values = np.where((values < 0) | (values > 1e4 * highest), np.nan, values)
    distinct = np.unique(values[~np.isnan(values)])[::-1]
    for value, next_lower in zip(distinct[:4], [*distinct[1:5], 0.0], strict=False):
        is_nines = re.fullmatch(r"9{2,}(?:\.9+)?|9\.99+", f"{value:.7g}") is not None
        # 9.99 m and 999 cm are heights too, unless they stand far above all the others.
        if not (is_nines and (value > highest or value > 1.5 * next_lower > 0)):
            break
        values[values == value] = np.nan
    return values


def _periods(
    header: Header, rows: list[Row], options: ClimateOptions
) -> tuple[int, PeriodKind | None, Reals]:
    """The best column of periods: Te before Tp before the others, unless it is mostly empty."""
    choices: list[tuple[int, PeriodKind | None]] = []
    if "period" in header.named:
        stated = quantities.period_kinds(header.row.cell(header.named["period"]))
        choices.append((header.named["period"], options.period or next(iter(stated), None)))
    else:
        kinds = [kind for kind in quantities.PERIODS if header.candidates(kind)]
        if kinds and options.period not in (None, *kinds):
            quantities.settled_period(kinds[0], options)
        for kind in [options.period] if options.period in kinds else kinds or [None]:
            column = header.column(kind or "period", key="period")
            assert column is not None
            choices.append((column, kind or options.period))
    read = []
    for column, kind in choices:
        values = _without_codes(_values(header, rows, column), quantities.LONGEST_PERIOD_S)
        read.append((column, kind, np.where(values == 0, np.nan, values)))
    fullest = max(np.isfinite(values).sum() for _, _, values in read)
    return next(one for one in read if np.isfinite(one[2]).sum() >= 0.9 * fullest)


def _weight_column(header: Header) -> int | None:
    found = header.candidates("probability")
    bare_percent = [n for n, cell in enumerate(header.row.cells) if header.unit(n) == "%"]
    return header.column("probability") if found else next(iter(bare_percent), None)


def _read_directions(
    sample: Sample, header: Header, rows: list[Row], options: ClimateOptions
) -> int | None:
    column = None if options.direction_convention == "ignore" else header.column("direction")
    if column is None:
        return None
    degrees = _values(header, rows, column, is_bearing=True)
    if header.unit(column) == "rad":
        degrees = np.degrees(np.clip(degrees, -1e3, 1e3))
    elif len(rows) > 20 and (np.abs(degrees) <= 2 * np.pi).mean() > 0.95 and np.nanstd(degrees):
        name = header.name(column)
        cause = f"'{name}' looks like radians; write its unit in the heading, as in '{name} (rad)'"
        if header.unit(column) is None:
            raise header.table.fault(header.row, cause, column)
    is_code = np.isin(degrees, (-99, -99.9, -99.99)) & ((degrees < 0).mean() < 1)
    is_code &= not ((degrees < 0) & (degrees >= -360) & ~is_code).any()
    sample.directions_deg = np.where((np.abs(degrees) <= 360) & ~is_code, degrees, np.nan)
    caption = f"{header.row.cell(column)} {header.units.cell(column)}"
    sample.convention = quantities.stated_convention(caption)
    return column


def _in_range(sample: Sample) -> np.ndarray:
    return (
        (sample.hs_m <= quantities.HIGHEST_HS_M)
        & (sample.period_s >= quantities.SHORTEST_PERIOD_S)
        & (sample.period_s <= quantities.LONGEST_PERIOD_S)
    )


def _drop_gaps(sample: Sample, header: Header, rows: list[Row]) -> np.ndarray:
    """Leave out the records with no height or period, or an impossible one."""
    whole = np.isfinite(sample.hs_m) & np.isfinite(sample.period_s)
    if not whole.any():
        raise InputError("", "holds no record with both a height and a period: all are missing")
    kept = _in_range(sample)
    wild = whole & ~kept
    if wild.sum() > 0.02 * whole.sum():
        raise quantities.implausible(sample.hs_m[wild], sample.period_s[wild], sample.weights[wild])
    if wild.any():
        first = header.table.fault(rows[wild.argmax()], "").field
        message = f"{wild.sum()} records of an impossible height or period are left out ({first})."
        sample.warn("records_impossible", message)
    if not whole.all():
        first = header.table.fault(rows[whole.argmin()], "").field
        sample.note(
            "records_missing",
            f"{(~whole).sum():,} of {len(rows):,} records lack a height or a period, and are "
            f"left out (the first is {first}).",
        )
    sample.facts.update(records=int(kept.sum()), records_left_out=int((~kept).sum()))
    _keep(sample, kept)
    return kept


def _keep(sample: Sample, kept: np.ndarray) -> None:
    sample.hs_m, sample.period_s = sample.hs_m[kept], sample.period_s[kept]
    sample.weights = sample.weights[kept]
    if sample.directions_deg is not None:
        sample.directions_deg = sample.directions_deg[kept]


def _check_unweighted(sample: Sample, header: Header, rows: list[Row], used: set) -> None:
    """With no dates, a column that was not recognised may hold the weights."""
    remedy = how_to_set("columns", "probability=N, where N is its number")
    for column in set(range(len(rows[0].cells))) - used:
        values = [number(row.cell(column)) or 0.0 for row in rows]
        if min(values) >= 0 and whole_year(sum(values)) in ("fraction", "percent", "hours"):
            cause = f"'{header.name(column)}' sums to a year; if it holds probabilities, {remedy}"
            if len(set(np.diff(values))) > 1 or values[0] == values[-1]:  # not a running number
                raise InputError("", cause)
    sample.format = "list of sea states"
    sample.warn(
        "equal_weights_assumed",
        "No column holds dates or probabilities, so every row counts equally. "
        f"If one does hold probabilities, {remedy}.",
    )


def _read_weights(
    sample: Sample, header: Header, rows: list[Row], column: int, columns: dict[str, int | None]
) -> None:
    """In a weighted list every row matters, so a gap is an error."""
    sample.format = "list of sea states"
    sample.weight_caption = f"{header.row.cell(column)} {header.units.cell(column)}"
    sample.weight_caption += " %" * rows[0].cell(column).endswith("%")
    usable = _in_range(sample)
    for position, row in enumerate(rows):
        weight = number(row.cell(column).removesuffix("%").strip() or "0")
        if weight is None or not 0 <= weight < 1e15:
            raise header.table.not_a_number(row, column, "a probability, from 0 up,")
        height, period = (row.cell(columns[key] or 0) for key in ("hs", "period"))
        is_total = row is rows[-1] and not height and not period
        sample.weights[position] = 0.0 if is_total else weight
        if sample.weights[position] and not usable[position]:
            unit = how_to_set("height_unit", "cm, mm or ft")
            cause = f"Hs '{height[:20]}' with period '{period[:20]}' is not a possible sea"
            raise header.table.fault(row, f"{cause}; if heights are not in metres, {unit}")
    if not sample.weights.any():
        raise InputError("", "holds no waves: every probability is 0")
    _keep(sample, sample.weights > 0)


def _fill_directions(sample: Sample) -> None:
    """A record with no direction takes that of the nearest record that has one."""
    if sample.directions_deg is None:
        return
    known = np.flatnonzero(np.isfinite(sample.directions_deg))
    count = len(sample.directions_deg)
    if len(known) == 0:
        sample.directions_deg = None
    elif len(known) < count:
        nearest = np.interp(np.arange(count), known, np.arange(len(known))).round().astype(int)
        sample.directions_deg = sample.directions_deg[known[nearest]]
        report = sample.warn if sample.weight_caption or len(known) < 0.9 * count else sample.note
        message = f"{count - len(known):,} of {count:,} rows have no direction"
        report("directions_missing", f"{message}, and take that of the nearest row that has one.")
