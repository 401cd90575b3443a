"""The base of all settings."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator

Text = Annotated[str, Field(coerce_numbers_to_str=True)]
"""A name, which may have been typed as a number."""


def no_truth_value(given: Any) -> Any:
    """Refuse `true` and `false`, which pydantic would take for 1 and 0. Pass on anything else."""
    if isinstance(given, bool):
        raise ValueError("this is no yes or no")
    return given


class Section(BaseModel):
    """Settings that refuse unknown keys. A field's docstring is its entry in the reference."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        use_attribute_docstrings=True,
        allow_inf_nan=False,
        defer_build=True,
    )

    @field_validator("*", mode="before")
    @classmethod
    def _false_is_not_zero(cls, given: Any, info: ValidationInfo) -> Any:
        is_switch = cls.model_fields[str(info.field_name)].annotation is bool
        return given if is_switch else no_truth_value(given)
