package io.gramstream.internal.cli.predict;

import java.util.Map;

/** The intercept and coefficients to predict with. */
public record Equation(double intercept, Map<String, Double> coefficients) {}
