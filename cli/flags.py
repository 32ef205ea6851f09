"""Groups of flags that several commands share."""

import functools
import inspect
from collections.abc import Callable
from typing import Any

Command = Callable[..., None]


def flag_group(parameter: str, build: Callable[..., object]) -> Callable[[Command], Command]:
    """A decorator that replaces a command's `parameter` with the keyword parameters of `build`, which makes it."""
    flags = inspect.signature(build).parameters

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def wrapper(**given: Any) -> None:
            built = build(**{name: given.pop(name) for name in flags})
            command(**given, **{parameter: built})

        own = [p.replace(kind=p.KEYWORD_ONLY) for p in inspect.signature(command).parameters.values()]
        parameters = [*(p for p in own if p.name != parameter), *flags.values()]
        vars(wrapper)["__signature__"] = inspect.Signature(parameters)
        wrapper.__annotations__ = {p.name: p.annotation for p in parameters}
        return wrapper

    return decorate
