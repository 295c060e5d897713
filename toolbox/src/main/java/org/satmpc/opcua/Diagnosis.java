package org.satmpc.opcua;

import java.net.ConnectException;
import java.net.UnknownHostException;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.satmpc.files.FileNames;
import org.satmpc.problem.OpcUaLink;

/** Says why a connection was not made, and what to do about that cause alone. */
final class Diagnosis {
  private static final Set<Long> LOGIN =
      Set.of(
          StatusCodes.Bad_UserAccessDenied,
          StatusCodes.Bad_IdentityTokenInvalid,
          StatusCodes.Bad_IdentityTokenRejected,
          StatusCodes.Bad_UserSignatureInvalid);
  private static final Set<Long> DATES =
      Set.of(StatusCodes.Bad_CertificateTimeInvalid, StatusCodes.Bad_CertificateIssuerTimeInvalid);

  /** A server need not tell a stranger more than this, and some just hang up. */
  private static final Set<Long> DISTRUST =
      Set.of(
          StatusCodes.Bad_SecurityChecksFailed,
          StatusCodes.Bad_CertificateUntrusted,
          StatusCodes.Bad_CertificateInvalid,
          StatusCodes.Bad_CertificateChainIncomplete,
          StatusCodes.Bad_SecureChannelClosed,
          StatusCodes.Bad_ConnectionClosed);

  private Diagnosis() {}

  /** Explains a failure to get the list of endpoints, for which no credentials are needed. */
  static String ofDiscovery(Connection.Lost failure) {
    if (causedBy(failure, UnknownHostException.class)) {
      return "The host's name is not known. Check the endpoint.";
    }
    return failure.code() == StatusCodes.Bad_ConnectionRejected
            || causedBy(failure, ConnectException.class)
        ? "Nothing accepts connections there. Check that the server is running, and the port."
        : "No OPC UA server answers there. Check that it is running, the endpoint, and any"
            + " firewall.";
  }

  private static boolean causedBy(Throwable failure, Class<? extends Throwable> kind) {
    Throwable cause = failure.getCause();
    return kind.isInstance(failure) || (cause != null && causedBy(cause, kind));
  }

  /** Explains a failure to get a session from a server that is there; empty if nothing is known. */
  static String ofSession(Connection.Lost failure, OpcUaLink link, List<X509Certificate> own) {
    if (LOGIN.contains(failure.code())) {
      return link.username().isPresent()
          ? "The server refused the login. Check username, and the password in the variable that"
              + " passwordVariable names, by default SATMPC_OPCUA_PASSWORD."
          : "The server wants a login. Give the link a username.";
    }
    if (failure.code() == StatusCodes.Bad_TooManySessions) {
      return "The server has no session to spare. Close another client.";
    }
    if (own.isEmpty() || !(DATES.contains(failure.code()) || DISTRUST.contains(failure.code()))) {
      return "";
    }
    String subject = "certificate of " + FileNames.show(link.identity());
    return outOfDate("The " + subject, own.get(0))
        .orElse(
            DATES.contains(failure.code())
                ? "By the server's clock the "
                    + subject
                    + " is out of date. It is valid "
                    + validity(own.get(0))
                    + ". Check that clock."
                : "The server must trust the " + subject + ".");
  }

  /** Explains why the server's certificate did not pass. */
  static String ofCertificate(
      UaException failure, List<X509Certificate> chain, List<X509Certificate> trusted) {
    if (chain.isEmpty()) {
      return "The server's certificate is not trusted: it sent none.";
    }
    Stream<X509Certificate> issuers =
        Stream.concat(chain.stream().skip(1), trusted.stream())
            .filter(issuer -> chain.stream().anyMatch(one -> isSignedBy(one, issuer)));
    return outOfDate("The server's certificate", chain.get(0))
        .or(
            () ->
                issuers
                    .flatMap(
                        one -> outOfDate("The certificate of the server's issuer", one).stream())
                    .findFirst())
        .orElseGet(() -> mismatch(failure.getStatusCode(), chain.get(0)));
  }

  /** Names alone would take a server's old certificate for the issuer of its new one. */
  private static boolean isSignedBy(X509Certificate certificate, X509Certificate issuer) {
    try {
      certificate.verify(issuer.getPublicKey());
      return certificate.getBasicConstraints() < issuer.getBasicConstraints();
    } catch (GeneralSecurityException other) {
      return false;
    }
  }

  private static String mismatch(StatusCode code, X509Certificate certificate) {
    String detail = " (" + Connection.name(code) + "). " + describe(certificate);
    if (code.getValue() == StatusCodes.Bad_CertificateHostNameInvalid) {
      return "The server's certificate is not for the endpoint's host"
          + detail
          + " Use a name or address that it lists.";
    }
    if (code.getValue() == StatusCodes.Bad_CertificateUriInvalid) {
      return "The server's certificate is not for its application URI"
          + detail
          + " Have it issued again.";
    }
    return "The server's certificate is not trusted"
        + detail
        + " If that is your server, get the certificate from it, and name the file under trust.";
  }

  private static Optional<String> outOfDate(String subject, X509Certificate certificate) {
    Instant now = Instant.now();
    boolean early = now.isBefore(certificate.getNotBefore().toInstant());
    if (!early && !now.isAfter(certificate.getNotAfter().toInstant())) {
      return Optional.empty();
    }
    return Optional.of(
        subject
            + (early ? " is not yet valid" : " has expired")
            + " by this machine's clock. It is valid "
            + validity(certificate)
            + (early ? ". Check the clocks of both machines." : ". Renew it, or check the clock."));
  }

  private static String validity(X509Certificate certificate) {
    return "from "
        + certificate.getNotBefore().toInstant()
        + " to "
        + certificate.getNotAfter().toInstant();
  }

  private static String describe(X509Certificate certificate) {
    try {
      return "It is for "
          + certificate.getSubjectX500Principal().getName()
          + ", with the SHA-256 "
          + HexFormat.of()
              .formatHex(MessageDigest.getInstance("SHA-256").digest(certificate.getEncoded()))
          + ".";
    } catch (GeneralSecurityException malformed) {
      return "It is malformed.";
    }
  }
}
