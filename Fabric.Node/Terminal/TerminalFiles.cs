using System.Text;
using Fabric.Node.Chassis;
using Fabric.Node.CommandLine;
using Fabric.Protocols.Commands;

namespace Fabric.Node.Terminal;

/// <summary>
/// The files that a terminal's commands name. A name alone, or after <c>flash:/</c>, is a <c>.cfg</c> file in one folder.
/// A user of the console may also name any path, since that user's own process opens it.
/// </summary>
internal sealed class TerminalFiles(string flash, bool isLocal)
{
    /// <summary>The limit is on the text, and UTF-16 with its mark takes this much for it.</summary>
    private const int MaxBytes = 2 * ConfigurationFile.MaxBytes + 2;

    /// <summary>Null if it is too large. No more than the limit is read, so a device or a huge file is refused at once.</summary>
    public static string? ReadText(string path)
    {
        if (!File.Exists(path)) throw new RefusedException($"{path}: {(Directory.Exists(path) ? "is a directory" : "no such file")}.");
        using var stream = File.OpenRead(path);
        var bytes = GC.AllocateUninitializedArray<byte>(MaxBytes + 1);
        var length = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return length > MaxBytes ? null : ConfigurationFile.Decode(bytes[..length]);
    }

    /// <summary>Does what a reply asks, and gives the reply that comes of it.</summary>
    public ShellReply Serve(ShellReply reply, Func<string, ShellReply> askAgain)
    {
        try
        {
            switch (reply.File)
            {
                case (var name, { } text):
                    StateFile.Write(PathOf(name), Encoding.UTF8.GetBytes(text), durable: true);
                    return reply with { Ok = true, Output = $"Saved the current configuration to {name} successfully.\n" };
                case var (name, _):
                    return ReadText(Find(name)) is { } read && Encoding.UTF8.GetByteCount(read) <= ConfigurationFile.MaxBytes
                        ? askAgain(read)
                        : throw new RefusedException(ConfigurationFile.TooLarge);
                default:
                    return reply;
            }
        }
        catch (Exception error) when (error is RefusedException or IOException or UnauthorizedAccessException)
        {
            return reply with { Ok = false, Output = $" % {error.Message}\n" };
        }
    }

    /// <summary>On the console, a name alone may also be of a file in the working directory.</summary>
    private string Find(string name)
    {
        if (!isLocal || name.Contains('/') || !File.Exists(name)) return PathOf(name);
        var other = Path.Combine(flash, name);
        return File.Exists(other) && Path.GetFullPath(other) != Path.GetFullPath(name)
            ? throw new RefusedException($"There are two such files. Say ./{name} or flash:/{name}.")
            : name;
    }

    private string PathOf(string name)
    {
        var isInFlash = name.StartsWith("flash:", StringComparison.OrdinalIgnoreCase);
        if (isLocal && !isInFlash && name.Contains('/')) return name;
        var bare = isInFlash ? name["flash:".Length..].TrimStart('/') : name;
        return !bare.Contains('/') && bare.EndsWith(".cfg", StringComparison.Ordinal)
            ? Path.Combine(flash, bare)
            : throw new RefusedException($"{name} is not the name of a .cfg file in flash:/.");
    }
}
