"""Exchange rates from files and flags, brought to one base."""

from collections.abc import Iterable, Mapping
from decimal import Context, Decimal

from ...solver import ExchangeRates, ProblemError, Service
from ..messages import Findings, InputError, Place

Pairs = Mapping[tuple[str, str], Decimal]
_DIGITS = Context(prec=12)


def exchange_rates(pairs: Pairs) -> ExchangeRates:
    """A pair says what one unit of its first currency is worth in its second.

    The first pair names the base. Of two pairs that join the same currencies, the later holds.
    """
    if not pairs:
        return ExchangeRates()
    base = next(iter(pairs))[1]
    worth = {base: Decimal(1)}
    waiting = list({frozenset(pair): (*pair, rate) for pair, rate in pairs.items()}.values())
    while waiting:
        one, other, rate = next((own for own in reversed(waiting) if own[0] in worth or own[1] in worth), waiting[0])
        waiting.remove((one, other, rate))
        if one == other or rate <= 0:
            raise InputError(f"the exchange rate {one}={rate}{other} needs two currencies and a rate above 0")
        if one not in worth and other not in worth:
            raise InputError(f"no exchange rate joins {one} or {other} to {base}")
        if one not in worth:
            worth[one] = rate if other == base else _DIGITS.multiply(rate, worth[other])
        elif other not in worth:
            worth[other] = _DIGITS.divide(worth[one], rate)
    try:
        return ExchangeRates(base, {currency: rate for currency, rate in worth.items() if currency != base})
    except ProblemError as error:
        raise InputError(str(error)) from None


def warn_of_missing_rates(services: Iterable[Service], exchange: ExchangeRates, findings: Findings) -> None:
    currencies = list(dict.fromkeys(service.tariff.currency for service in services))
    base = exchange.base or next(iter(currencies), "")
    missing = [currency for currency in currencies if currency != base and currency not in exchange.rates]
    if missing and len(currencies) > 1:
        advice = f"give --exchange-rate '{missing[0]}=<rate>{base}'"
        findings.warn(Place("services"), f"prices in {', '.join(missing)} cannot be compared with the others; {advice}")
