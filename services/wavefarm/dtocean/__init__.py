"""DTOcean's hydrodynamics call, served by wavefarm, in its names, units and ordering.

output = WP2(WP2input(machine, site)).optimisationLoop()
"""

from wavefarm.dtocean.inputs import WP2_MachineData, WP2_SiteData, WP2input
from wavefarm.dtocean.outputs import WP2output
from wavefarm.dtocean.run import WP2

__all__ = ["WP2", "WP2_MachineData", "WP2_SiteData", "WP2input", "WP2output"]
