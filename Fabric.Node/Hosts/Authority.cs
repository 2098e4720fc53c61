using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Fabric.Node.Chassis;
using Fabric.Node.CommandLine;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Hosts;

/// <summary>Makes a chassis' own certificate authority, and a certificate from it for each card.</summary>
internal static class Authority
{
    private const int Years = 10;
    private const string ServerUse = "1.3.6.1.5.5.7.3.1", ClientUse = "1.3.6.1.5.5.7.3.2";

    public static string CertificateOf(ChassisFile file) => Path.Combine(file.Certificates, "authority.crt");

    public static string KeyOf(ChassisFile file) => Path.Combine(file.Certificates, "authority.key");

    /// <summary>The card's certificate and its key.</summary>
    public static string PathOf(ChassisFile file, CardId card) => Path.Combine(file.Certificates, $"{card}.pem");

    /// <summary>Makes what is missing, and returns the files that it wrote. It replaces nothing.</summary>
    public static List<string> Issue(ChassisFile file, DateTimeOffset now)
    {
        // Hosts' clocks differ.
        var from = now.AddDays(-1);
        var (written, missing) = (new List<string>(), file.Cards.Keys.Where(card => !File.Exists(PathOf(file, card))).ToList());
        if (!File.Exists(CertificateOf(file)))
        {
            if (File.Exists(KeyOf(file)) || missing.Count < file.Cards.Count)
                throw new RefusedException($"{CertificateOf(file)} is missing. Put it back, or empty that directory to start afresh.");
            Directory.CreateDirectory(file.Certificates);
            using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            var request = Request($"Fabric chassis {file.Name}", key, X509KeyUsageFlags.KeyCertSign);
            using var own = request.CreateSelfSigned(from, now.AddYears(Years));
            Write(KeyOf(file), key.ExportPkcs8PrivateKeyPem());
            Write(CertificateOf(file), own.ExportCertificatePem());
        }

        if (missing.Count == 0) return written;
        using var authority = Load(file);
        if (authority.NotAfter <= now) throw new RefusedException($"{CertificateOf(file)} has expired. Empty that directory first.");
        foreach (var card in missing)
        {
            using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            var request = Request(card.ToString(), key, X509KeyUsageFlags.DigitalSignature);
            request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new Oid(ServerUse), new Oid(ClientUse)], false));
            request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromCertificate(authority, true, false));
            using var issued = request.Create(authority, authority.NotBefore, authority.NotAfter, RandomNumberGenerator.GetBytes(16));
            Write(PathOf(file, card), $"{issued.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}");
        }

        return written;

        void Write(string path, string pem)
        {
            StateFile.Write(path, Encoding.ASCII.GetBytes(pem + '\n'), durable: true);
            written.Add(path);
        }
    }

    private static X509Certificate2 Load(ChassisFile file)
    {
        try
        {
            return X509Certificate2.CreateFromPemFile(CertificateOf(file), KeyOf(file));
        }
        catch (Exception error) when (error is FileNotFoundException or CryptographicException or ArgumentException)
        {
            throw new RefusedException($"A new card needs {KeyOf(file)}, which is missing or wrong. Run this where it was first run.");
        }
    }

    private static CertificateRequest Request(string name, ECDsa key, X509KeyUsageFlags use)
    {
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var isAuthority = use is X509KeyUsageFlags.KeyCertSign;
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(isAuthority, isAuthority, 0, critical: true));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(use, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        return request;
    }
}
