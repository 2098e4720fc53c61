using System.Security.Cryptography;

namespace Fabric.Protocols.Logins;

/// <summary>A password as PBKDF2-HMAC-SHA512 of it, behind its salt. Another count of rounds would take another mark.</summary>
internal sealed record PasswordHash
{
    private const string Mark = "$h$f$";
    private const int Rounds = 210_000, SaltBytes = 16, HashBytes = 32;

    private PasswordHash(byte[] bytes) => Text = Mark + Convert.ToBase64String(bytes);

    /// <summary>Fits no password, and takes as long as any other to say so.</summary>
    public static PasswordHash None { get; } = new(new byte[SaltBytes + HashBytes]);

    public string Text { get; }

    public static PasswordHash Of(string password)
    {
        var salt = RandomNumberGenerator.GetBytes(SaltBytes);
        return new([.. salt, .. Derive(password, salt)]);
    }

    /// <summary>Null for another make's hash.</summary>
    public static PasswordHash? Parse(string text)
    {
        var bytes = new byte[SaltBytes + HashBytes];
        return text.StartsWith(Mark, StringComparison.Ordinal) && Convert.TryFromBase64String(text[Mark.Length..], bytes, out var length)
            && length == bytes.Length
                ? new(bytes)
                : null;
    }

    public bool Fits(string password)
    {
        var bytes = Convert.FromBase64String(Text[Mark.Length..]);
        return CryptographicOperations.FixedTimeEquals(Derive(password, bytes[..SaltBytes]), bytes.AsSpan(SaltBytes));
    }

    public override string ToString() => "******";

    private static byte[] Derive(string password, byte[] salt) =>
        Rfc2898DeriveBytes.Pbkdf2(System.Text.Encoding.UTF8.GetBytes(password), salt, Rounds, HashAlgorithmName.SHA512, HashBytes);
}
