package io.gramstream.internal.registry;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gramstream.internal.model.Secret;
import io.gramstream.streams.errors.ModelException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** Reads a truststore: PEM, PKCS12 or JKS. */
final class Trust {
  private Trust() {}

  static SSLContext in(Path file, @Nullable Secret password) {
    try {
      byte[] bytes = Files.readAllBytes(file);
      KeyStore store = KeyStore.getInstance("PKCS12"); // This type reads JKS too.
      if (new String(bytes, ISO_8859_1).contains("-----BEGIN CERTIFICATE")) {
        store.load(null, null);
        for (Certificate certificate :
            CertificateFactory.getInstance("X.509")
                .generateCertificates(new ByteArrayInputStream(bytes))) {
          store.setCertificateEntry("certificate-" + store.size(), certificate);
        }
      } else {
        store.load(
            new ByteArrayInputStream(bytes),
            password == null ? null : password.read().toCharArray());
      }
      if (store.size() == 0) {
        throw new IOException("it shows no certificate; it may need 'truststore_password'");
      }
      TrustManagerFactory trust =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(store);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, trust.getTrustManagers(), null);
      return context;
    } catch (NoSuchFileException e) {
      throw new ModelException("the truststore " + file + " does not exist", e);
    } catch (IOException | GeneralSecurityException e) {
      throw new ModelException("the truststore " + file + " cannot be read: " + e.getMessage(), e);
    }
  }
}
