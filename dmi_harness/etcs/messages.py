"""Everything that crosses a link, by direction."""

from .display import Display
from .inputs import Input
from .radio import RadioFrame
from .track import BaliseGroup
from .train import AtoReport, Cab, Odometry, Outputs, Reset, TrainDataChange

TrainMessage = Odometry | Cab | BaliseGroup | TrainDataChange | AtoReport | Reset
Message = Input | Display | TrainMessage | Outputs | RadioFrame
