/** The schema registry client, and the formats that need it. */
@NullMarked
package io.gramstream.internal.engine.registry;

import org.jspecify.annotations.NullMarked;
