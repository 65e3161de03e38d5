"""Five generated tables as people keep them: ids, flags, codes and missing values around known groups."""

import numpy as np
import pandas as pd


def yes_or_no(rng, chance):
    return np.where(rng.random(len(chance)) < chance, "Yes", "No")


def customers(seed=0, n=600):
    """Occasional buyers, regulars, big spenders and lapsed customers."""
    rng = np.random.default_rng(seed)
    group = rng.choice(4, n, p=[0.4, 0.3, 0.1, 0.2])
    is_male, city = rng.random(n) < 0.5, rng.integers(6, size=n)
    table = pd.DataFrame(
        {
            "Customer No": rng.choice(np.arange(100_000, 999_999), n, replace=False),
            "Title": np.where(is_male, rng.choice(["Mr", "Mr", "Mr", "Dr"], n), rng.choice(["Ms", "Mrs"], n)),
            "Sex": np.where(is_male, "M", "F"),
            "Phone": rng.integers(2_010_000_000, 9_890_000_000, n),
            "City": np.array(["Austin", "Dallas", "Fresno", "Oakland", "Albany", "Buffalo"])[city],
            "State": np.array(["TX", "CA", "NY"])[city // 2],
            "ZIP": np.array([78701, 75201, 93701, 94601, 12201, 14201])[city] + rng.integers(30, size=n),
            "Joined": (pd.Timestamp("2018-01-01") + pd.to_timedelta(rng.integers(1500, size=n), "D")).date,
            "Age": rng.integers(18, 80, n).astype(float),
            "Orders": rng.poisson(np.array([3, 24, 22, 2])[group]),
            "Mean basket": rng.lognormal(np.log([25, 40, 320, 60])[group], 0.25).round(2),
            "Days since order": rng.normal(
                np.array([60, 15, 25, 420])[group], np.array([18, 4, 7, 45])[group]
            )
            .round()
            .clip(1),
            "Children": rng.poisson(0.9, n),
            "Newsletter": (rng.random(n) < np.array([0.3, 0.7, 0.6, 0.1])[group]).astype(int),
            "Offer 1": (rng.random(n) < 0.2).astype(int),
            "Offer 2": (rng.random(n) < 0.2).astype(int),
        }
    )
    table.loc[rng.random(n) < 0.04, "Age"] = 999
    table.loc[rng.random(n) < 0.05, "Mean basket"] = np.nan
    return table.to_csv(index=False), group


def survey(seed=0, n=450):
    """An export with three header rows. Each person sees two thirds of the questions, and 99 is no answer."""
    rng = np.random.default_rng(seed)
    group = rng.integers(3, size=n)
    views = np.array([[4.3, 4.3, 1.8], [1.8, 4.2, 4.2], [4.0, 1.7, 3.0]]).repeat(5, axis=1)
    answers = (views[group] + rng.normal(0, 0.7, (n, 15))).round().clip(1, 5)
    answers[rng.random(answers.shape) < 0.03] = 99
    answers[rng.random(answers.shape).argsort(axis=1) < 5] = np.nan
    ticks = rng.random((n, 4)) < 0.4
    table = pd.DataFrame(
        {
            "StartDate": pd.Timestamp("2024-03-01") + pd.to_timedelta(rng.integers(10**6, size=n), "s"),
            "ResponseId": [f"R_{number:x}" for number in rng.choice(16**9, n, replace=False)],
            "Finished": 1,
            **{f"Q{at + 1}": pd.array(column, "Int64") for at, column in enumerate(answers.T)},
            "Devices": [",".join(map(str, np.flatnonzero(row) + 1)) for row in ticks],
            "Gender": rng.choice(
                ["Female", "female", "Male", "male", "Other"], n, p=[0.4, 0.08, 0.4, 0.08, 0.04]
            ),
            "Region": rng.integers(1, 7, n),
            "Comments": np.where(rng.random(n) < 0.1, [f"It took me {at} tries" for at in range(n)], ""),
        }
    )
    header, body = table.to_csv(index=False).split("\n", 1)
    questions = ",".join(f"What do you say to {name}?" for name in table)
    imports = ",".join(f'"{{""ImportId"":""{name}""}}"' for name in table)
    return "\n".join([header, questions, imports, body]), group


def panel(seed=0, n_countries=60, n_years=12):
    """Countries at three levels of income, each with a row for every year."""
    rng = np.random.default_rng(seed)
    level = rng.integers(3, size=n_countries)
    country, year = np.indices((n_countries, n_years)).reshape(2, -1)

    def series(means, spread, trend):
        own = rng.normal(np.array(means)[level], spread)
        return own[country] + trend * year + rng.normal(0, spread / 10, len(year))

    table = pd.DataFrame(
        {
            "Country Name": [f"Land {chr(65 + at // 26)}{chr(97 + at % 26)}" for at in country],
            "Country Code": [f"L{chr(65 + at // 26)}{chr(65 + at % 26)}" for at in country],
            "Year": 2010 + year,
            "Continent": rng.choice(["North", "South", "East", "West"], n_countries)[country],
            "Landlocked": (rng.random(n_countries) < 0.25).astype(int)[country],
            "GDP per head": np.exp(series([6.8, 8.8, 10.7], 0.25, 0.01)).round(),
            "Life expectancy": series([58, 71, 81], 1.8, 0.1).round(1),
            "Fertility": series([5.2, 2.8, 1.6], 0.25, -0.01).round(2),
            "% urban": series([30, 58, 82], 5, 0.2).round(1),
        }
    ).astype(object)
    for name in "Fertility", "% urban":
        table.loc[rng.random(len(table)) < 0.06, name] = ".."
    return table.to_csv(index=False), level[country]


def places(seed=0, n=500):
    """Harbours on five Pacific islands, of which one lies across the date line."""
    rng = np.random.default_rng(seed)
    group = rng.integers(5, size=n)
    centres = np.array([[-16.8, 180.0], [-18.1, 178.2], [-21.1, -175.2], [-13.8, -172.0], [-14.3, -178.1]])
    latitude, longitude = (centres[group] + rng.normal(0, 0.12, (n, 2))).T
    table = pd.DataFrame(
        {
            "#": np.arange(1, n + 1),
            "Name": [f"Landing {at}" for at in rng.permutation(n)],
            "Postcode": [f"{code:05}" for code in rng.integers(100, 9_000, n)],
            "Lat": latitude.round(5),
            "Lng": ((longitude + 180) % 360 - 180).round(5),
            "Stars": rng.integers(1, 6, n),
            "Fuel": yes_or_no(rng, np.full(n, 0.4)),
            "Type code": rng.choice([10, 20, 30], n),
        }
    )
    table.loc[rng.random(n) < 0.05, "Stars"] = -9
    return table.to_csv(index=False), group


def sales(seed=0, n=800):
    """Orders from shoppers, from offices and from wholesalers, saved with semicolons and decimal commas."""
    rng = np.random.default_rng(seed)
    group = rng.choice(3, n, p=[0.55, 0.3, 0.15])
    quantity = 1 + rng.poisson(np.array([1, 14, 160])[group])
    price = rng.lognormal(np.log([45, 120, 9])[group], 0.2).round(2)
    table = pd.DataFrame(
        {
            "Invoice": 530_000 + np.sort(rng.choice(20 * n, n, replace=False)),
            "Order date": (pd.Timestamp("2023-01-01") + pd.to_timedelta(np.arange(n) // 3, "D")).strftime(
                "%d.%m.%Y"
            ),
            "store_id": rng.integers(1, 5, n),
            "Payment": rng.choice(["Card", "card", "Cash", "Transfer"], n),
            "Quantity": quantity,
            "Unit price": price,
            "Total": (quantity * price).round(2),
            "Weight": (quantity * rng.lognormal(0, 0.2, n)).round(1).astype(object),
            "Rating": rng.choice([1, 2, 3, 4, 5, 99], n, p=[0.05, 0.1, 0.2, 0.3, 0.3, 0.05]),
            "Returned": (rng.random(n) < 0.08).astype(int),
            "Gift": rng.random(n) < np.array([0.3, 0.05, 0.0])[group],
        }
    )
    table["Weight"] = table.Weight.map(lambda weight: str(weight).replace(".", ",")).mask(
        rng.random(n) < 0.07, "\\N"
    )
    return table.to_csv(index=False, sep=";", decimal=","), group


TABLES = {table.__name__: table for table in (customers, survey, panel, places, sales)}
