"""Soil models: batched, pure stress updates."""

from fem.materials.base import Material, State, Yielding
from fem.materials.registry import build_material

__all__ = ["Material", "State", "Yielding", "build_material"]
