"""The base of every table of a model: frozen, strict about keys, and reporting all its faults.

A table with faults keeps its sound values and loses the others. The checks that relate several
keys still run on what is left, and one that needs a lost value is passed over. So one reading
reports all that can be known, and no fault is reported again through its consequences.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, get_args

from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from fem.errors import Fault, InputError
from fem.model.faults import nearest, suggestion, translate
from fem.model.values import Number

Faults = Iterator[Fault]
Check = Callable[[], Iterable[Fault]]


class TableError(InputError):
    """The faults of one table, with what is left of it."""

    remains: "Table | None" = None


class Table(BaseModel):
    """A table of the model file. Building one with bad values raises InputError."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        defer_build=True,
        validate_by_name=True,
        serialize_by_alias=True,
        protected_namespaces=(),
    )

    def checks(self) -> Iterable[Check]:
        """The checks that relate several keys. Each yields faults keyed within this table."""
        return ()

    @classmethod
    def attributes(cls) -> dict[str, str]:
        """The attribute that holds each key."""
        return {field.alias or name: name for name, field in cls.model_fields.items()}

    @classmethod
    def numbers(cls, key: str) -> list[Number]:
        """The unit and range of each kind of number that a key holds."""
        field = cls.model_fields[cls.attributes()[key]]
        return list(_numbers_in([field.annotation, *field.metadata]))

    @classmethod
    def unknown_key(cls, key: str) -> Fault:
        """The fault of a key that this table does not have."""
        remedy = suggestion(key, cls.attributes(), "Remove it, or use one of")
        return Fault(key, "is not a known key", remedy)

    @classmethod
    def lost(cls, fault: Fault) -> TableError:
        """The error of a table that cannot be read at all, but whose name still counts."""
        error = TableError(fault)
        error.remains = cls.model_construct()
        error.remains.__dict__.clear()
        return error

    def one_of(self, *keys: str, required: bool = True) -> Faults:
        """Faults unless exactly one of the keys is given, or none if none is `required`."""
        given = [key for key in keys if getattr(self, self.attributes()[key]) is not None]
        listed = f"{', '.join(keys[:-1])} or {keys[-1]}"
        if required and not given:
            yield Fault(keys[0], "is missing", f"Give {listed}")
        for key in given[1:]:
            yield Fault(key, f"is given together with {given[0]}", f"Keep only one of {listed}")

    if not TYPE_CHECKING:  # type checkers keep the signature made from the fields

        def __init__(self, /, **data):
            _build(self, data)


def _numbers_in(annotations: Iterable[Any]) -> Iterator[Number]:
    for annotation in annotations:
        if isinstance(annotation, Number):
            yield annotation
        else:
            yield from _numbers_in(get_args(annotation))


def _build(table: Table, data: dict[str, Any]) -> None:
    faults: list[Fault] = []
    try:
        BaseModel.__init__(table, **data)
    except ValidationError as error:
        details = error.errors(include_url=False)
        faults = _field_faults(type(table), details)
        _salvage(table, data, details)
    for check in table.checks():
        _run(check, table, faults)
    if faults:
        failure = TableError(*dict.fromkeys(faults))
        failure.remains = table
        raise failure


def _field_faults(kind: type[Table], details: list[ErrorDetails]) -> list[Fault]:
    faults: list[Fault] = []
    for detail in details:
        if detail["type"] == "extra_forbidden":
            faults.append(kind.unknown_key(str(detail["loc"][-1])))
        else:
            faults += translate(detail)
    unknown = [fault.key for fault in faults if fault.key not in kind.attributes()]
    misspelt = {nearest(key, kind.attributes()) for key in unknown if "." not in key}
    return [fault for fault in faults if fault.key not in misspelt or fault.cause != "is missing"]


def _run(check: Check, table: Table, faults: list[Fault]) -> None:
    found: list[Fault] = []
    try:
        for fault in check():
            found.append(fault)
    except (AttributeError, LookupError):
        if not faults and not found:  # nothing was lost, so this is a defect of the check
            raise
    for fault in found:
        _lose(table, fault.key.split("."))
    faults += found


def _lose(node: Any, parts: list[str]) -> None:
    """Drop the value at a key of the table, or of an entry of one of its own lists."""
    name = node.attributes().get(parts[0], "")
    entries = node.__dict__.get(name)
    if len(parts) == 1:
        node.__dict__.pop(name, None)
    elif len(parts) == 3 and isinstance(entries, list) and parts[1].isdecimal():
        index = int(parts[1])
        entries[index] = entries[index].model_copy()  # the caller may still hold the original
        _lose(entries[index], parts[2:])


def _salvage(table: Table, data: dict[str, Any], details: list[ErrorDetails]) -> None:
    """Fill a table that failed validation with the values that are sound."""
    for detail in details:
        inner = detail.get("ctx", {}).get("error")
        if isinstance(inner, TableError):
            data = _replaced(data, detail["loc"], inner.remains)
    kind = type(table)
    unknown = [str(detail["loc"][-1]) for detail in details if detail["type"] == "extra_forbidden"]
    misspelt = {nearest(key, kind.attributes()) for key in unknown}
    table.__setstate__(kind.model_construct().__getstate__())
    for key, name in kind.attributes().items():
        if key in data or name in data:
            table.__dict__.pop(name, None)
            with suppress(ValidationError):
                given = data.get(key, data.get(name))
                table.__dict__[name] = _adapter(kind, name).validate_python(given)
        elif key in misspelt:
            table.__dict__.pop(name, None)


def _replaced(data: Any, place: tuple[int | str, ...], value: object) -> Any:
    if not place or not isinstance(data, dict | list | tuple):
        return value
    copy: Any = dict(data) if isinstance(data, dict) else list(data)
    with suppress(LookupError, TypeError):  # a place inside a union names its member too
        copy[place[0]] = _replaced(copy[place[0]], place[1:], value)
    return copy


@cache
def _adapter(kind: type[Table], name: str) -> TypeAdapter[Any]:
    field = kind.model_fields[name]
    annotation: Any = Annotated[(field.annotation, *field.metadata, None)]
    return TypeAdapter(annotation)
