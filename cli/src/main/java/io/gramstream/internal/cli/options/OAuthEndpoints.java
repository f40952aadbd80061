package io.gramstream.internal.cli.options;

import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.common.config.SaslConfigs;

/**
 * Kafka calls only the OAuth endpoints that a system property lists, to protect servers that take
 * client properties from others. A command's properties come from whoever starts its JVM.
 */
final class OAuthEndpoints {
  private static final String ALLOWED_URLS = "org.apache.kafka.sasl.oauthbearer.allowed.urls";

  private OAuthEndpoints() {}

  /** Allows those that the properties name, unless the JVM has been given a list. */
  static void allow(Map<String, String> properties) {
    String urls =
        properties.entrySet().stream()
            .filter(property -> isEndpoint(property.getKey()))
            .map(property -> property.getValue().strip())
            .collect(Collectors.joining(","));
    if (!urls.isEmpty()) {
      System.getProperties().putIfAbsent(ALLOWED_URLS, urls);
    }
  }

  private static boolean isEndpoint(String key) {
    return key.endsWith(SaslConfigs.SASL_OAUTHBEARER_TOKEN_ENDPOINT_URL)
        || key.endsWith(SaslConfigs.SASL_OAUTHBEARER_JWKS_ENDPOINT_URL);
  }
}
