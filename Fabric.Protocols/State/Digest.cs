namespace Fabric.Protocols.State;

/// <summary>A number for a text that is the same in every process (64-bit FNV-1a).</summary>
internal static class Digest
{
    public static ulong Of(string text)
    {
        var digest = 0xCBF29CE484222325;
        foreach (var letter in text) digest = (digest ^ letter) * 0x100000001B3;
        return digest;
    }
}
