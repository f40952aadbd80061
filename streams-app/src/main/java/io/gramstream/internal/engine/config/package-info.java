/** The model file: its keys, their checks and their fingerprints. */
@NullMarked
package io.gramstream.internal.engine.config;

import org.jspecify.annotations.NullMarked;
