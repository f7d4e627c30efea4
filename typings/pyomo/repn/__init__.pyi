from pyomo.core.expr.numvalue import NumericValue
from pyomo.environ import _VarData

class StandardRepn:
    constant: object
    linear_coefs: tuple[object, ...]
    linear_vars: tuple[_VarData, ...]
    def is_linear(self) -> bool: ...

def generate_standard_repn(expr: NumericValue, *, quadratic: bool = ...) -> StandardRepn: ...
