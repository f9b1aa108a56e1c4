from typing import Annotated

from annotated_types import Gt

from ...perception.area import Area
from ...perception.basket import Basket
from ...perception.cloud import Cloud
from ..engine.node import UNSURE
from ..engine.skill import Input, Output, Skill, Status, Steps

Side = Annotated[float, Gt(0)]


class DetectBasket(Skill):
    """Find an open container in the pick area, at any place and turn. Segment then looks only inside it."""

    fails = (UNSURE,)

    cloud = Input(Cloud, doc="in the robot's base frame")
    size = Input(
        tuple[Side, Side, Side],
        default=None,
        doc="its inside length, width and depth, m; else the cell's `basket`; else it is estimated",
    )
    basket = Output(Basket)

    def steps(self) -> Steps:
        from ...perception.containers.detection import find_basket

        cell = self.context.cell.spec
        size = self.size or cell.basket
        area = Area(cell.search_bounds, tuple(cell.fixtures.values()))
        basket = yield from self.think(find_basket, self.cloud, area, size)
        if basket is None:
            sought = "basket" if size is None else f"basket of {' × '.join(f'{side:g}' for side in size)} m"
            return self.fail(f"no {sought} is in the pick area, or less than two of its walls show", UNSURE)
        self.basket = basket
        self.context.emit("basket", basket=basket)
        return Status.SUCCESS
