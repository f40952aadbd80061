package io.gramstream.internal.engine.config;

import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * How to reach a schema registry.
 *
 * @param urls of its servers, with no slash at the end
 * @param context a schema context's name, which starts with a dot
 * @param headers for each request to the registry
 * @param timeout for one request
 */
public record RegistryConfig(
    List<URI> urls,
    @Nullable String context,
    @Nullable String user,
    @Nullable Secret password,
    @Nullable Secret token,
    @Nullable OAuth oauth,
    Map<String, Secret> headers,
    @Nullable Path truststore,
    @Nullable Secret truststorePassword,
    @Nullable Keystore keystore,
    Duration timeout) {

  /** The client credentials of OAuth 2. */
  public record OAuth(URI tokenUrl, String clientId, Secret clientSecret, @Nullable String scope) {}

  /**
   * A client certificate and its private key.
   *
   * @param privateKey a PEM file, if the key is not in {@code file}
   * @param keyPassword if it is not {@code password}
   */
  public record Keystore(
      Path file,
      @Nullable Secret password,
      @Nullable Path privateKey,
      @Nullable Secret keyPassword) {}

  /** Whether the URLs end in {@code /contexts/NAME}, which confines requests to that context. */
  public boolean hasContextInUrl() {
    return urls.stream().anyMatch(url -> url.getRawPath().matches(".*/contexts/[^/]+"));
  }

  /** The keys of {@code schema_registry} that say this, with each file's path mapped. */
  public Map<String, Object> toKeys(UnaryOperator<Path> paths) {
    return new RegistryKeysWriter(paths).write(this);
  }
}
