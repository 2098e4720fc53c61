using System.Security.Cryptography;
using System.Text;

namespace Fabric.Protocols.Sessions;

/// <summary>
/// A password, held only in its cipher form. TCP needs the password itself, and a saved configuration must load on any router,
/// so the key is no secret: the form keeps a password from whoever sees a screen or a file, not from whoever has the file and Fabric.
/// </summary>
internal sealed record Secret
{
    /// <summary>The longest key of a TCP MD5 signature.</summary>
    public const int MaxLength = 80;

    private const string Mark = "$c$f$";
    private const int Block = 16;

    private Secret(string cipher) => Cipher = cipher;

    public string Cipher { get; }

    private static ReadOnlySpan<byte> Key => "Fabric passwords"u8;

    /// <summary>The same password always has the same form, so typing it again changes nothing.</summary>
    public static Secret FromPlain(string password)
    {
        var plain = Encoding.UTF8.GetBytes(password);
        var check = HMACSHA256.HashData(Key, plain)[..Block];
        using var aes = Keyed();
        return new(Mark + Convert.ToBase64String([.. check, .. aes.EncryptCbc(plain, check)]));
    }

    /// <summary>Null unless <see cref="FromPlain"/> made it.</summary>
    public static Secret? FromCipher(string cipher) =>
        Open(cipher) is { } plain && FromPlain(Encoding.UTF8.GetString(plain)) is var secret && secret.Cipher == cipher ? secret : null;

    public byte[] Reveal() => Open(Cipher) ?? [];

    public override string ToString() => "******";

    private static byte[]? Open(string cipher)
    {
        var bytes = new byte[cipher.Length];
        if (!cipher.StartsWith(Mark, StringComparison.Ordinal) || !Convert.TryFromBase64String(cipher[Mark.Length..], bytes, out var length)
            || length < 2 * Block || length % Block != 0)
        {
            return null;
        }

        using var aes = Keyed();
        var padded = aes.DecryptCbc(bytes.AsSpan(Block, length - Block), bytes.AsSpan(0, Block), PaddingMode.None);
        return padded[^1] <= Block ? padded[..^padded[^1]] : null;
    }

    private static Aes Keyed()
    {
        var aes = Aes.Create();
        aes.Key = Key.ToArray();
        return aes;
    }
}
