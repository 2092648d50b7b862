"""Tables with one sea in each row: weighted lists, and time series from buoys and hindcasts."""

import re
from itertools import compress

import numpy as np

from wavefarm.files.climates import quantities
from wavefarm.files.climates.header import Header, find_header
from wavefarm.files.climates.options import ClimateOptions, PeriodKind, how_to_set
from wavefarm.files.climates.sample import Sample
from wavefarm.files.climates.shares import whole_year
from wavefarm.files.climates.times import record_times, time_columns, weigh_by_time
from wavefarm.files.tables.cells import is_gap, number, unit_of
from wavefarm.files.tables.table import Row, Table, is_running_number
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
    columns: dict[str, int | None] = {
        "hs": hs_column,
        "period": period_column,
        "probability": weight_column,
    }
    sample = Sample("time series", hs_m, period_s, np.ones(len(rows)), kind)
    columns["direction"] = _read_directions(sample, header, rows, options)
    if weight_column is None:
        kept = _drop_gaps(sample, header, rows)
        if times is None:
            _check_unweighted(sample, header, list(compress(rows, kept)), columns, bool(clock))
        else:
            weigh_by_time(sample, times[kept])
    else:
        _read_weights(sample, header, rows, weight_column, columns)
    _fill_directions(sample)
    if not quantities.is_plausible(sample.hs_m, sample.period_s, sample.weights):
        raise quantities.implausible(sample.hs_m, sample.period_s, sample.weights)
    sample.facts["columns"] = {key: header.name(n) for key, n in columns.items() if n is not None}
    return sample


def _checked_rows(header: Header) -> list[Row]:
    table, rows = header.table, []
    for row in header.body:
        if row.cells[0][:1].isdigit() or any(number(cell) is not None for cell in row.cells):
            rows.append(row)
        elif rows and find_records(Table([row]), ClimateOptions()):
            raise table.fault(row, "starts a second table with other headings; keep one")
    if not rows:
        raise table.fault(header.row, "has headings, but no numbers are under them")
    width = table.width(header.row, rows) if header.row.cells else len(rows[0].cells)
    for row in rows if header.row.cells or table.by_spaces else ():
        table.check_width(row, width)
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


def _period_columns(header: Header, options: ClimateOptions) -> list[tuple[int, PeriodKind | None]]:
    """The columns that may serve, Te before Tp before the others."""
    if "period" in header.named:
        stated = quantities.period_kinds(header.row.cell(header.named["period"]))
        return [(header.named["period"], options.period or (stated[0] if stated else None))]
    kinds = [kind for kind in quantities.PERIODS if header.candidates(kind)]
    if not kinds:
        return [(header.column("period") or 0, options.period)]
    if options.period:
        quantities.settled_period(options.period if options.period in kinds else kinds[0], options)
        kinds = [options.period]
    return [(header.column(kind, key="period") or 0, kind) for kind in kinds]


def _periods(
    header: Header, rows: list[Row], options: ClimateOptions
) -> tuple[int, PeriodKind | None, Reals]:
    """The first column of periods that is about as full as any."""
    read = []
    for column, kind in _period_columns(header, options):
        values = _without_codes(_values(header, rows, column), quantities.LONGEST_PERIOD_S)
        read.append((column, kind, np.where(values == 0, np.nan, values)))
    fullest = max(np.isfinite(values).sum() for _, _, values in read)
    return next(one for one in read if np.isfinite(one[2]).sum() >= 0.9 * fullest)


def _weight_column(header: Header) -> int | None:
    if header.candidates("probability"):
        return header.column("probability")
    return next((n for n, cell in enumerate(header.row.cells) if unit_of(cell) == "%"), None)


def _read_directions(
    sample: Sample, header: Header, rows: list[Row], options: ClimateOptions
) -> int | None:
    column = None if options.direction_convention == "ignore" else header.column("direction")
    if column is None:
        return None
    degrees = _values(header, rows, column, is_bearing=True)
    if header.unit(column) == "rad":
        degrees = np.degrees(np.clip(degrees, -1e3, 1e3))
    elif header.unit(column) is None and _look_like_radians(degrees):
        name = header.name(column)
        cause = f"'{name}' looks like radians; write its unit in the heading, as in '{name} (rad)'"
        raise header.table.fault(header.row, cause, column)
    # -99 is a direction only in a file that has other negative ones.
    is_code = np.isin(degrees, (-99, -99.9, -99.99))
    is_code &= not ((degrees < 0) & (degrees >= -360) & ~is_code).any()
    sample.directions_deg = np.where((np.abs(degrees) <= 360) & ~is_code, degrees, np.nan)
    caption = f"{header.row.cell(column)} {header.units.cell(column)}"
    sample.convention = quantities.stated_convention(caption)
    return column


def _look_like_radians(angles: Reals) -> bool:
    known = angles[np.abs(angles) < 99]
    is_most = len(known) > max(20, (np.abs(angles) <= 360).sum() / 2)
    return bool(is_most and np.ptp(known) > 0 and np.abs(known).max() < 6.3)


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


def _check_unweighted(
    sample: Sample, header: Header, rows: list[Row], used: dict[str, int | None], is_dated: bool
) -> None:
    """With no dates that can be read, a column that was not recognised may hold the weights."""
    remedy = how_to_set("columns", "probability=N, where N is its number")
    for column in sorted(set(range(len(rows[0].cells))) - set(used.values()))[:20]:
        values = [number(row.cell(column).removesuffix("%")) or 0.0 for row in rows]
        is_year = min(values) >= 0 and whole_year(sum(values)) not in (None, "per mille")
        if is_year and not is_running_number(rows, column):
            cause = f"'{header.name(column)}' sums to a year; if it holds probabilities, {remedy}"
            raise InputError("", f"{cause}, and otherwise remove it")
    if not is_dated:
        sample.format = "list of sea states"
    sample.warn(
        "equal_weights_assumed",
        "No column holds probabilities, or dates such as 2024-01-31 12:00, so every row counts "
        f"equally. If one does hold probabilities, {remedy}.",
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
            for key in ("hs", "period"):
                if number(row.cell(columns[key] or 0)) is None:
                    raise header.table.not_a_number(row, columns[key] or 0, key)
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
