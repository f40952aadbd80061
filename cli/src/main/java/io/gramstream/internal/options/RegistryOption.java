package io.gramstream.internal.options;

import io.gramstream.internal.model.ModelFile;
import io.gramstream.internal.model.RegistryAccess;
import io.gramstream.internal.terminal.CommandException;
import java.nio.file.Path;

/** Reads the value of {@code --schema-registry}. */
public final class RegistryOption {
  private RegistryOption() {}

  /** The registry at a URL, or that of a model file. */
  public static RegistryAccess read(String place) {
    if (place.contains(":") || place.contains("@")) {
      return ModelFile.registryAt(place);
    }
    return ModelFile.read(Path.of(place))
        .registry()
        .orElseThrow(() -> CommandException.usage(place + " has no 'schema_registry'"));
  }
}
