"""The laws of cleavage, one class each. `sites` gives one its m."""

from catalogs.concepts.options import CleavageLawName
from post_elem_weibull.cleavage.base import CleavageLaw
from post_elem_weibull.cleavage.beremin import Beremin
from post_elem_weibull.cleavage.bordet import Bordet

LAWS: dict[CleavageLawName, type[CleavageLaw]] = {
    CleavageLawName.BEREMIN: Beremin,
    CleavageLawName.BORDET: Bordet,
}
