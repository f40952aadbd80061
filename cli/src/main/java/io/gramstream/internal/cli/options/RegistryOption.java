package io.gramstream.internal.cli.options;

import io.gramstream.internal.cli.terminal.CommandException;
import io.gramstream.internal.engine.config.ModelFile;
import io.gramstream.internal.engine.config.RegistryConfig;
import io.gramstream.internal.engine.registry.SchemaRegistryClient;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option {@code --schema-registry}. */
public final class RegistryOption {
  @Option(
      names = "--schema-registry",
      order = 6,
      paramLabel = "URL",
      description = "The schema registry of Avro events, or a model file that names one.")
  private @Nullable String location;

  private @Nullable RegistryConfig config;

  public boolean isGiven() {
    return location != null;
  }

  /** The registry at the URL, or that of the model file, which is read only once. */
  public Optional<RegistryConfig> config() {
    if (config == null && location != null) {
      config = read(location);
    }
    return Optional.ofNullable(config);
  }

  public @Nullable SchemaRegistryClient client() {
    return config().map(SchemaRegistryClient::failFast).orElse(null);
  }

  private static RegistryConfig read(String location) {
    if (location.contains(":") || location.contains("@")) {
      return ModelFile.registryAt(location);
    }
    return ModelFile.read(Path.of(location))
        .registry()
        .orElseThrow(() -> CommandException.usage(location + " has no 'schema_registry'"));
  }
}
