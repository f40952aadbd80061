package io.gramstream.internal.cli.predict;

import java.util.Map;

/** What a prediction takes from a point of a path. */
public record Equation(double intercept, Map<String, Double> coefficients) {}
