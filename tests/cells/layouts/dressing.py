"""Dresses a known table as people keep it. Each function draws one layout from a seeded `random.Random`.

An *ordinary* layout must give the clean result. Any other may be refused, but must never give another number.
"""

from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np

from xl_nonlife.cells.values.given import ERROR_CODES

_ = None
TOTALS = ["Total", "Grand Total", "Gesamtergebnis", "Ukupno", "Toplam", "All years"]
TITLES = [[], [], [["Motor liability"]], [["Paid claims at 31.12.2024"], [], ["in EUR 000"]], [["Valuation", 2024], []]]


def serial(year, month, day=None):
    """By default the last day of the month."""
    found = date(year, month, day) if day else date(year + month // 12, month % 12 + 1, 1) - timedelta(1)
    return float((found - date(1899, 12, 30)).days)


# A period's label from its year and the number of its quarter.
YEARS = [
    lambda y, q: y,
    lambda y, q: str(y),
    lambda y, q: f"AY{y}",
    lambda y, q: f"Anfalljahr {y}",
    lambda y, q: f"FY{y % 100:02}",
    lambda y, q: f"{y}/{(y + 1) % 100:02}",
    lambda y, q: serial(y, 12),
    lambda y, q: serial(y, 1, 1),
    lambda y, q: f"31.12.{y}",
    lambda y, q: 100 * y + 12,
]
QUARTERS = [
    lambda y, q: f"{y}Q{q}",
    lambda y, q: f"Q{q} {y}",
    lambda y, q: f"{q}Q{y % 100:02}",
    lambda y, q: 10 * y + q,
    lambda y, q: 100 * y + 3 * q,
    lambda y, q: serial(y, 3 * q),
    lambda y, q: f"{['Mar', 'Jun', 'Sep', 'Dec'][q - 1]}-{y % 100:02}",
    lambda y, q: f"{y}-{3 * q:02}",
]
WORDS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]
# An age's label from its column, the months of a column, and whether it is the last.
AGES = [
    lambda n, months, last: n + 1,
    lambda n, months, last: n,
    lambda n, months, last: months * (n + 1),
    lambda n, months, last: f"{months * (n + 1)}+" if last else months * (n + 1),
    lambda n, months, last: f"{months * (n + 1)} months",
    lambda n, months, last: f"Dev {n + 1}",
    lambda n, months, last: f"Lag{n}",
    lambda n, months, last: f"{WORDS[n]} period{'s' * (n > 1)} later" if n else "At the end of the period",
]


@dataclass
class Dressed:
    cells: list
    is_ordinary: bool = True
    traits: list = field(default_factory=list)


def turned(cells):
    width = max(map(len, cells))
    return [list(line) for line in zip(*([*row, *[_] * (width - len(row))] for row in cells), strict=True)]


def framed(chance, cells):
    """With a title, a caption and empty margins."""
    caption = chance.choice([[], [], [[], ["Source: claims system, before reinsurance"]], [[], [_, "unaudited"]]])
    margin, cells = chance.randrange(3), chance.choice(TITLES) + cells + caption
    return [[]] * margin + [[_] * margin + row + [_] * margin for row in cells] + [[]] * margin


def triangle(chance, values, months):
    """`values` is cumulative, with NaN for the future; its origins are `months` long."""
    traits = []

    def has(trait, probability=0.25):
        return chance.random() < probability and not traits.append(trait)

    size, lengths = len(values), np.count_nonzero(~np.isnan(values), axis=1)
    spell = chance.choice(YEARS if months == 12 else QUARTERS)
    periods = [spell(2012 + n, 0) if months == 12 else spell(2021 + (n + 2) // 4, (n + 2) % 4 + 1) for n in range(size)]
    by_calendar, age = has("by calendar"), chance.choice(AGES)
    header = periods if by_calendar else [age(n, months, n == size - 1) for n in range(size)]
    filler = chance.choice([_, _, "", 0.0, "-", "XXX", "n/a", ERROR_CODES["#N/A"]])
    amounts = [row[:length].tolist() for row, length in zip(values, lengths, strict=True)]
    rows = [[filler] * n + row if by_calendar else row + [filler] * n for n, row in enumerate(amounts)]
    labels = list(periods)
    if has("prior"):
        rows.insert(0, (values[0] * 7.3).round().tolist())
        labels.insert(0, chance.choice(["Prior", "2011 & prior", "Vorjahre", "Anteriores", "<2012"]))
    latest = [0.0] * (len(rows) - size) + [row[-1] for row in amounts]
    if has("premium"):
        header = [chance.choice(["Premium", "Earned premium", "Verdiente Beiträge", "Składka"]), *header]
        rows = [[round(values[0, -1] * chance.uniform(1.2, 1.6)), *row] for row in rows]
    for name, factor in (("Latest", 1), ("Ultimate", 1.2), ("Endstand", 1.1)):
        if has(name, 0.15):
            header, rows = [*header, name], [[*row, round(x * factor)] for row, x in zip(rows, latest, strict=True)]
    lines = [[label, *row] for label, row in zip(labels, rows, strict=True)]
    total = [sum(x for x in column if type(x) in (int, float) and x >= 0) for column in zip(*rows, strict=True)]
    lines = lines[::-1] if has("newest first") else lines
    if has("total"):
        lines += [[]] * chance.randrange(2) + [[chance.choice([*TOTALS, _]), *total]]
    if has("factors"):
        factors = [round(1 + 1 / n**2, 3) for n in range(1, size)]
        lines += [[], ["Selected", *[_] * ("premium" in traits), *factors], ["3-year avg", *factors]]
    cells = [[chance.choice([_, "Origin", "Accident year", "EUR m"]), *header], *lines]
    if has("banner", 0.15):
        cells = [[_, _, "Development"], *cells]
    is_ordinary = True
    if has("no header", 0.08):
        cells, is_ordinary = cells[1 + ("banner" in traits) :], False
    elif "prior" not in traits and has("no origins", 0.08):
        cells, is_ordinary = [row[1:] for row in cells], False
    elif has("turned"):
        cells = turned(cells)
    return Dressed(framed(chance, cells), is_ordinary, traits)


def claim_list(chance, claims):
    traits = []

    def has(trait, probability=0.3):
        return chance.random() < probability and not traits.append(trait)

    count = len(claims)
    years = sorted(2021 + n % 3 for n in range(count))
    columns = {
        "Year": years,
        "Claim No": [first + n for first in [chance.choice([1, 1001, 7_204_311])] for n in range(count)],
        "Date of loss": [serial(year, chance.randint(1, 12), chance.randint(1, 28)) for year in years],
        "Reference": [f"C-{chance.randrange(10**5)}" for _ in years],
        "Status": [chance.choice(["open", "closed", "Total loss"]) for _ in years],
    }
    names = [name for name in columns if has(name)]
    names.insert(chance.randint(min(len(names), 1), len(names)), "Amount")
    columns["Amount"], at = list(claims), names.index("Amount")
    records = [list(record) for record in zip(*(columns[name] for name in names), strict=True)]

    def summary(label, value):
        return [value if column == at else label if column == 0 else _ for column in range(len(names))]

    lines, word = records, chance.choice(["Total", "Ergebnis", "Ukupno"])
    if has("subtotals"):
        lines, on_top = [], has("subtotals on top")
        for year in (2021, 2022, 2023):
            group = [record for record, its in zip(records, years, strict=True) if its == year]
            subtotal = [summary(f"{year} {word}", sum(record[at] for record in group))]
            lines += subtotal + group if on_top else group + subtotal
    if has("total"):
        foot = [summary(chance.choice([*TOTALS, _]), sum(claims))]
        if has("statistics"):
            foot += [summary("Mean", float(np.mean(claims))), summary("Max", max(claims)), summary("Count", count)]
        lines = foot + lines if has("total on top", 0.2) else lines + [[]] * chance.randrange(2) + foot
    has_header = has("header", 0.6)
    cells = [names] * has_header + lines
    cells = turned(cells) if has("across", 0.15) else cells
    if has_header and "across" not in traits and len(names) > 1:
        cells = framed(chance, cells)
    # With several keys and no heading, which of them is the amounts can be unclear.
    is_ordinary = has_header or len(names) < 3
    return Dressed(cells, is_ordinary, traits)


def risk_matrix(chance, ratios):
    traits = []

    def has(trait, probability=0.25):
        return chance.random() < probability and not traits.append(trait)

    risks, periods = ratios.shape
    spell = chance.choice([*YEARS, lambda y, q: f"Year {y - 2014}", lambda y, q: f"LR {y}"])
    header, rows = [spell(2015 + n, 0) for n in range(periods)], ratios.tolist()
    if has("premium"):
        header = [*header, chance.choice(["Premium", "Vehicles", "Składka"])]
        rows = [[*row, chance.randint(200, 9000)] for row in rows]
    if has("average"):
        header = [*header, chance.choice(["Avg", "Ø", "Keskiarvo"])]
        rows = [[*row, float(np.mean(row[:periods]))] for row in rows]
    names = chance.choice([[f"Fleet {n + 1}" for n in range(risks)], [word.title() + "s" for word in WORDS[:risks]]])
    numbers = chance.sample(range(40_000, 49_000), risks)
    stubs = chance.choice([{"Risk": names}, {"Account": numbers}, {"Policy No": numbers, "Name": names}])
    lines = [[*labels, *row] for *labels, row in zip(*stubs.values(), rows, strict=True)]
    if has("total"):
        figures = chance.choice([np.sum, np.mean])(rows, axis=0).tolist()
        lines += [[*[_] * (len(stubs) - 1), chance.choice([*TOTALS, "Portfolio", _]), *figures]]
    cells, is_ordinary = [[*stubs, *header], *lines], True
    if has("no header", 0.1):
        cells, is_ordinary = cells[1:], False
    elif len(stubs) == 1 and has("turned"):
        cells = turned([["Year", *cells[0][1:]], *cells[1:]])
    return Dressed(framed(chance, cells), is_ordinary, traits)
