"""The models and events of the check. Each kind of name that a user controls has markup in one."""

import random

FEATURE = '<b class="injected">price</b>'
MISSPELT = FEATURE.replace("price", "prize")
LEVEL = '<img class="injected" src="x">'
GROUP = '<i class="injected">a&b=c/d?#%20+é</i>'
TARGET = "<u/class=injected>returns"
BAD_VALUE = '<hr class="injected">'

SLOPE = -3.0
STORES = [GROUP] + [f"store-{n:02}" for n in range(1, 30)]

_TRIGGER = {"every": "200ms"}
_TERMS = f"`{FEATURE}` + traffic + constructor + factor(shelf)"

MODELS = {
    "application": "shop",
    "models": [
        {"topic": "sales", "trigger": _TRIGGER, **model}
        for model in [
            {
                "name": "demand",
                "formula": f"units ~ {_TERMS}",
                "folds": 5,
                "window": {"size": "30d", "step": "1d"},
                "guard": {"error": 10},
                # Of the other methods, lars and ols refuse these keys.
                "fit": {"nlambda": 40, "alpha": 0.9},
            },
            {
                "name": "stores",
                "formula": f"units + `{TARGET}` ~ traffic",
                "group_by": ["store"],
                "fit": {"nlambda": 10},
            },
            {
                "name": "sellouts",
                "formula": "sold_out ~ traffic + constructor",
                "family": "binomial",
                "fit": {"nlambda": 10},
            },
            {
                "name": "shelves",
                "formula": f"shelf ~ units + traffic + `{FEATURE}`",
                "family": "multinomial",
                "fit": {"nlambda": 10},
            },
            {"name": "quiet", "topic": "nothing", "formula": "y ~ x"},
            {"name": "misspelt", "formula": f"units ~ `{MISSPELT}`"},
            {"name": "refunds", "formula": "units ~ traffic", "where": 'shelf == "none"'},
        ]
    ],
}


def sales(count: int, seed: int, store: str | None = None) -> list[dict]:
    """Events of a known linear model, dealt to the stores in turn unless one is named."""
    draw = random.Random(seed)
    shelves = {"top": 0.0, "middle": 1.0, LEVEL: 4.0}
    events = []
    for n in range(count):
        price, traffic = draw.gauss(5, 1), draw.gauss(0, 1)
        shelf = draw.choice(list(shelves))
        units = 30 + SLOPE * price + 2 * traffic + shelves[shelf] + draw.gauss(0, 1)
        events.append(
            {
                "store": store or STORES[n % len(STORES)],
                FEATURE: price,
                "traffic": traffic,
                # Every JavaScript object inherits a property of this name.
                "constructor": draw.gauss(0, 1),
                "shelf": shelf,
                "units": units,
                TARGET: -5 * traffic + draw.gauss(0, 0.1),
                "sold_out": int(units > 18),
            }
        )
    return events
