"""The public Python interface: a thin front over the plain values."""

from bnsense.api.answers import Check as Check
from bnsense.api.answers import Classification as Classification
from bnsense.api.answers import Design as Design
from bnsense.api.answers import Reconstruction as Reconstruction
from bnsense.api.answers import Simulation as Simulation
from bnsense.api.functions import check_observable as check_observable
from bnsense.api.functions import classify as classify
from bnsense.api.functions import design as design
from bnsense.api.functions import load as load
from bnsense.api.functions import reconstruct as reconstruct
from bnsense.api.functions import simulate as simulate
from bnsense.api.network import Network as Network
