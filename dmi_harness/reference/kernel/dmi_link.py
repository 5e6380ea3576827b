"""This product's reaction to a lost DMI, which the SRS leaves open: the service brake, while it lasts."""

from dmi_harness.etcs.defences import LinkHealth
from dmi_harness.etcs.display import Notice
from dmi_harness.etcs.modes import modes

from .brakes import Reason
from .part import Panel, Part

_NOT_BRAKING = modes("NL SL PS")


class DmiLink(Part):
    health = LinkHealth()

    def supervise(self) -> None:
        kernel = self.kernel
        if self.health.lost and kernel.cab.desk_open and kernel.mode not in _NOT_BRAKING:
            kernel.brakes.command(Reason.DMI_LOST, "service")
        elif kernel.brakes.reasons:
            kernel.brakes.revoke(Reason.DMI_LOST)

    def show(self, panel: Panel) -> None:
        if self.health.lost:
            panel["notices"].append(Notice.DMI_LINK_LOST)
