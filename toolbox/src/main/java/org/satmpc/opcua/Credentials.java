package org.satmpc.opcua;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.time.Period;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.sdk.client.OpcUaClientConfigBuilder;
import org.eclipse.milo.opcua.sdk.client.identity.UsernameProvider;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.security.CertificateValidator;
import org.eclipse.milo.opcua.stack.core.security.DefaultClientCertificateValidator;
import org.eclipse.milo.opcua.stack.core.security.MemoryCertificateQuarantine;
import org.eclipse.milo.opcua.stack.core.security.MemoryTrustListManager;
import org.eclipse.milo.opcua.stack.core.types.enumerated.UserTokenType;
import org.eclipse.milo.opcua.stack.core.types.structured.EndpointDescription;
import org.eclipse.milo.opcua.stack.core.util.CertificateUtil;
import org.eclipse.milo.opcua.stack.core.util.EndpointUtil;
import org.eclipse.milo.opcua.stack.core.util.SelfSignedCertificateBuilder;
import org.eclipse.milo.opcua.stack.core.util.SelfSignedCertificateGenerator;
import org.eclipse.milo.opcua.stack.core.util.validation.ValidationCheck;
import org.jspecify.annotations.Nullable;
import org.satmpc.check.Checks;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.FileNames;
import org.satmpc.problem.OpcUaLink;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Who this client is, and whom it trusts. Passwords come from the environment, and are in no
 * message.
 */
final class Credentials {
  private static final String STORE_VARIABLE = "SATMPC_IDENTITY_PASSWORD";
  private static final Logger LOG = LoggerFactory.getLogger(Credentials.class);

  private final OpcUaLink link;
  private final List<X509Certificate> trusted;
  private final KeyStore.@Nullable PrivateKeyEntry identity;
  private final String password;

  Credentials(OpcUaLink link, Map<String, String> environment) {
    this.link = link;
    password = environment.getOrDefault(link.passwordVariable(), "");
    Checks.require(
        link.username().isEmpty() || environment.containsKey(link.passwordVariable()),
        "The link has a username, but the variable that passwordVariable names, by default"
            + " SATMPC_OPCUA_PASSWORD, is not set.");
    trusted = link.trust().stream().flatMap(Credentials::certificates).toList();
    identity =
        isSecure()
            ? identity(link.identity(), environment.getOrDefault(STORE_VARIABLE, "").toCharArray())
            : null;
    if (!isSecure() && link.username().isPresent()) {
      LOG.warn("Under security: none, anyone on the network may be able to read the password.");
    }
  }

  /** Returns this client's certificate and its issuers; none without security. */
  List<X509Certificate> ownChain() {
    return identity == null
        ? List.of()
        : Arrays.stream(identity.getCertificateChain()).map(X509Certificate.class::cast).toList();
  }

  boolean isSecure() {
    return !link.trust().isEmpty();
  }

  private static Stream<X509Certificate> certificates(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      Collection<? extends Certificate> found =
          CertificateFactory.getInstance("X.509").generateCertificates(in);
      Checks.require(!found.isEmpty(), FileNames.show(file) + " holds no certificate.");
      return found.stream().map(X509Certificate.class::cast);
    } catch (IOException | GeneralSecurityException wrong) {
      throw new InvalidProblemException(
          FileNames.show(file) + " is not a certificate in DER or PEM: " + wrong.getMessage());
    }
  }

  private static KeyStore.PrivateKeyEntry identity(Path file, char[] secret) {
    try {
      if (!Files.exists(file)) {
        create(file, secret);
      }
      KeyStore store = KeyStore.getInstance(file.toFile(), secret);
      for (String alias : Collections.list(store.aliases())) {
        if (store.isKeyEntry(alias)
            && store.getEntry(alias, new KeyStore.PasswordProtection(secret))
                instanceof KeyStore.PrivateKeyEntry entry) {
          return entry;
        }
      }
      throw new GeneralSecurityException("it holds no private key");
    } catch (IOException | GeneralSecurityException wrong) {
      throw new InvalidProblemException(
          "The identity "
              + FileNames.show(file)
              + " cannot be used: "
              + wrong.getMessage()
              + ". It is a PKCS 12 file, with any password in "
              + STORE_VARIABLE
              + ".");
    }
  }

  private static void create(Path file, char[] secret)
      throws IOException, GeneralSecurityException {
    KeyPair keys = SelfSignedCertificateGenerator.generateRsaKeyPair(2048);
    X509Certificate certificate;
    try {
      certificate =
          new SelfSignedCertificateBuilder(keys)
              .setCommonName("satmpc")
              .setOrganization("satmpc")
              .setApplicationUri("urn:satmpc:client")
              .addDnsName("localhost")
              .setValidityPeriod(Period.ofYears(10))
              .build();
    } catch (Exception failure) {
      throw new GeneralSecurityException(failure);
    }
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, secret);
    store.setKeyEntry("satmpc", keys.getPrivate(), secret, new Certificate[] {certificate});
    if (file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.createFile(
          file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    }
    try (OutputStream out = Files.newOutputStream(file)) {
      store.store(out, secret);
    }
    Path shown = file.resolveSibling(file.getFileName() + ".der");
    Files.write(shown, certificate.getEncoded());
    LOG.warn(
        "Made the identity {}. Have the server trust {}.",
        FileNames.show(file),
        FileNames.show(shown));
  }

  /**
   * Checks the server's certificate, before anything is sent under it, and fills in a client's
   * settings.
   */
  void apply(EndpointDescription endpoint, OpcUaClientConfigBuilder config) throws UaException {
    requireLogin(endpoint);
    if (identity == null) {
      link.username()
          .ifPresent(name -> config.setIdentityProvider(new UsernameProvider(name, password)));
      return;
    }
    List<X509Certificate> chain =
        CertificateUtil.decodeCertificates(endpoint.getServerCertificate().bytesOrEmpty());
    CertificateValidator validator = validator(chain);
    try {
      validator.validateCertificateChain(
          chain,
          endpoint.getServer().getApplicationUri(),
          new String[] {EndpointUtil.getHost(link.endpoint())});
    } catch (UaException untrusted) {
      throw new InvalidProblemException(Diagnosis.ofCertificate(untrusted, chain, trusted));
    }
    X509Certificate[] own = ownChain().toArray(X509Certificate[]::new);
    config
        .setCertificateValidator(validator)
        .setKeyPair(new KeyPair(own[0].getPublicKey(), identity.getPrivateKey()))
        .setCertificate(own[0])
        .setCertificateChain(own);
    CertificateUtil.getSanUri(own[0]).ifPresent(config::setApplicationUri);
    link.username()
        .ifPresent(
            name -> config.setIdentityProvider(new UsernameProvider(name, password, validator)));
  }

  private void requireLogin(EndpointDescription endpoint) {
    boolean named = link.username().isPresent();
    UserTokenType kind = named ? UserTokenType.UserName : UserTokenType.Anonymous;
    Checks.require(
        Stream.ofNullable(endpoint.getUserIdentityTokens())
            .flatMap(Arrays::stream)
            .anyMatch(policy -> policy.getTokenType() == kind),
        link.endpoint()
            + (named
                ? " takes no login with a password. Leave out username."
                : " takes no anonymous client. Give the link a username."));
  }

  /** A certificate that is trusted only through its issuer must also be for this host. */
  private CertificateValidator validator(List<X509Certificate> chain) {
    MemoryTrustListManager list = new MemoryTrustListManager();
    list.setTrustedCertificates(trusted);
    boolean named = !chain.isEmpty() && trusted.contains(chain.get(0));
    return new DefaultClientCertificateValidator(
        list,
        named
            ? EnumSet.of(ValidationCheck.VALIDITY)
            : EnumSet.of(
                ValidationCheck.VALIDITY,
                ValidationCheck.HOSTNAME,
                ValidationCheck.APPLICATION_URI),
        new MemoryCertificateQuarantine());
  }
}
