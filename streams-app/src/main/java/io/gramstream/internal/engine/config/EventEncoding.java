package io.gramstream.internal.engine.config;

import io.gramstream.internal.engine.decode.EventFormat;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The keys {@code format} and {@code schemas}. An event gives the same row in every format, so they
 * are not part of the fingerprint.
 *
 * @param schemas the schema files and folders
 */
public record EventEncoding(Set<EventFormat> formats, List<Path> schemas) {
  /** One of its formats that cannot be read without schemas, if it has any. */
  Optional<EventFormat> formatWithSchemas() {
    return formats.stream().filter(EventFormat::needsSchemas).min(Comparator.naturalOrder());
  }
}
