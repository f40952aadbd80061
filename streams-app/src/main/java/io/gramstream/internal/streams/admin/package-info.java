/** Topics, partitions and the models topic, through the admin and plain clients. */
@NullMarked
package io.gramstream.internal.streams.admin;

import org.jspecify.annotations.NullMarked;
