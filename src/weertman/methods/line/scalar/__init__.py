"""The paper's equation for one slip, on tangent or sinh nodes."""
