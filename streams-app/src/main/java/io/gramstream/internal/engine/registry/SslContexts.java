package io.gramstream.internal.engine.registry;

import io.gramstream.internal.engine.config.RegistryConfig;
import io.gramstream.internal.engine.config.Secret;
import io.gramstream.streams.errors.ModelException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.UnrecoverableKeyException;
import java.security.cert.Certificate;
import java.util.Collections;
import java.util.Objects;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/** Builds an {@link SSLContext} from a truststore and a keystore, each PEM, PKCS12 or JKS. */
final class SslContexts {
  private SslContexts() {}

  /**
   * The context for the registry; null for the JVM's default.
   *
   * @throws ModelException if a store cannot be read
   */
  static @Nullable SSLContext forRegistry(RegistryConfig config) {
    return context(config, false);
  }

  /** Also trusts the JVM's default CAs: a private registry often has a public identity provider. */
  static @Nullable SSLContext forTokenEndpoint(RegistryConfig config) {
    return context(config, true);
  }

  private static @Nullable SSLContext context(RegistryConfig config, boolean withDefaultCas) {
    Path truststore = config.truststore();
    RegistryConfig.Keystore keystore = config.keystore();
    if (truststore == null && keystore == null) {
      return null;
    }
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(
          keystore == null ? null : keyManagers(keystore),
          truststore == null
              ? null
              : trustManagers(truststore, config.truststorePassword(), withDefaultCas),
          null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new ModelException("schema_registry: TLS cannot be set up: " + e.getMessage(), e);
    }
  }

  private static TrustManager[] trustManagers(
      Path file, @Nullable Secret password, boolean withDefaultCas) {
    try {
      byte[] bytes = read("truststore", file);
      KeyStore store = KeyStore.getInstance("PKCS12"); // This type reads JKS too.
      if (PemFile.isPem(bytes)) {
        store.load(null, null);
        trust(store, PemFile.certificates(bytes));
      } else {
        store.load(
            new ByteArrayInputStream(bytes),
            password == null ? null : password.read().toCharArray());
      }
      if (store.size() == 0) {
        throw new IOException("it shows no certificate; it may need 'truststore_password'");
      }
      if (withDefaultCas) {
        trust(store, ((X509TrustManager) trustManagersOf(null)[0]).getAcceptedIssuers());
      }
      return trustManagersOf(store);
    } catch (IOException | GeneralSecurityException e) {
      throw unreadable("truststore", file, e.getMessage(), e);
    }
  }

  private static void trust(KeyStore store, Certificate[] certificates)
      throws GeneralSecurityException {
    for (Certificate certificate : certificates) {
      store.setCertificateEntry("gramstream-" + store.size(), certificate);
    }
  }

  private static TrustManager[] trustManagersOf(@Nullable KeyStore store)
      throws GeneralSecurityException {
    TrustManagerFactory factory =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    factory.init(store);
    return factory.getTrustManagers();
  }

  private static KeyManager[] keyManagers(RegistryConfig.Keystore keystore) {
    Path file = keystore.file();
    try {
      byte[] bytes = read("keystore", file);
      char[] password =
          keystore.password() == null ? new char[0] : keystore.password().read().toCharArray();
      char[] keyPassword =
          keystore.keyPassword() == null ? password : keystore.keyPassword().read().toCharArray();
      KeyStore store = KeyStore.getInstance("PKCS12");
      if (PemFile.isPem(bytes)) {
        Certificate[] chain = PemFile.certificates(bytes);
        if (chain.length == 0) {
          throw new IOException("it holds no certificate");
        }
        Path keyFile = Objects.requireNonNullElse(keystore.privateKey(), file);
        PrivateKey key = privateKey(keyFile, chain[0], keyPassword);
        keyPassword = "in memory".toCharArray(); // A KeyStore takes no key without a password.
        store.load(null, null);
        store.setKeyEntry("client", key, keyPassword, chain);
      } else if (keystore.privateKey() != null) {
        throw new IOException("it is not PEM, as 'private_key' needs it to be");
      } else {
        load(store, bytes, password);
      }
      KeyManagerFactory factory =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      factory.init(store, keyPassword);
      return factory.getKeyManagers();
    } catch (UnrecoverableKeyException e) {
      throw unreadable("keystore", file, "'key_password' is missing or wrong", e);
    } catch (IOException | GeneralSecurityException e) {
      throw unreadable("keystore", file, e.getMessage(), e);
    }
  }

  private static void load(KeyStore store, byte[] bytes, char[] password)
      throws IOException, GeneralSecurityException {
    try {
      store.load(new ByteArrayInputStream(bytes), password);
    } catch (IOException e) {
      throw new IOException(
          e.getCause() instanceof UnrecoverableKeyException
              ? "'keystore_password' is missing or wrong"
              : "it is not PEM, PKCS12 or JKS",
          e);
    }
    for (String alias : Collections.list(store.aliases())) {
      if (store.isKeyEntry(alias)) {
        return;
      }
    }
    throw new IOException("it holds no private key");
  }

  private static PrivateKey privateKey(Path file, Certificate certificate, char[] password) {
    try {
      return PemFile.privateKey(read("private key", file), certificate.getPublicKey(), password);
    } catch (IOException e) {
      throw new ModelException(
          "the private key in " + file + " cannot be read: " + e.getMessage(), e);
    }
  }

  private static byte[] read(String kind, Path file) throws IOException {
    try {
      return Files.readAllBytes(file);
    } catch (NoSuchFileException e) {
      throw new ModelException("the " + kind + " " + file + " does not exist", e);
    } catch (AccessDeniedException e) {
      throw new IOException("permission denied", e);
    }
  }

  private static ModelException unreadable(
      String kind, Path file, @Nullable String cause, Exception e) {
    return new ModelException("the " + kind + " " + file + " cannot be read: " + cause, e);
  }
}
