using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Fabric.Node.CommandLine;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Hosts;

/// <summary>A card's certificate, and the one authority that it trusts. The host's own trusted roots count for nothing.</summary>
internal sealed class Credentials
{
    private readonly X509Certificate2 authority;

    /// <exception cref="RefusedException">The card has no certificate that the others would take.</exception>
    public Credentials(ChassisFile file, CardId card)
    {
        var path = Authority.PathOf(file, card);
        authority = Load(file, Authority.CertificateOf(file), text => X509Certificate2.CreateFromPem(text));
        Own = Load(file, path, text => X509Certificate2.CreateFromPem(text, text));
        if (WhyNot(Own, [card]) is { } reason) throw new RefusedException($"{card} cannot use {path}: {reason}.");
    }

    public X509Certificate2 Own { get; }

    /// <summary>Why a certificate is not that of one of these cards; null if it is.</summary>
    public string? WhyNot(X509Certificate2? certificate, IEnumerable<CardId> cards)
    {
        if (certificate is null) return "it has no certificate";
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.Add(authority);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        if (!chain.Build(certificate))
        {
            return chain.ChainStatus.All(each => each.Status is X509ChainStatusFlags.NotTimeValid)
                ? "its certificate has expired or is not yet valid, by this host's clock"
                : "its certificate is not from this chassis's authority";
        }

        var name = certificate.GetNameInfo(X509NameType.SimpleName, forIssuer: false);
        return cards.Any(card => card.ToString() == name) ? null : $"its certificate is for {name}, which is not expected here";
    }

    private static X509Certificate2 Load(ChassisFile file, string path, Func<string, X509Certificate2> parse)
    {
        try
        {
            return parse(File.ReadAllText(path));
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new RefusedException(
                $"There is no certificate {path}. Make it with 'fabric certificates --chassis {file.Path}', and copy it to this host.");
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new RefusedException($"{path} is not a certificate as 'fabric certificates' writes it. Copy it again.");
        }
    }
}
