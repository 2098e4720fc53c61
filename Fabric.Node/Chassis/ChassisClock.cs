using System.Text.Json;

namespace Fabric.Node.Chassis;

/// <summary>
/// The time of day at which a chassis first ran in this boot of its host, plus the kernel's monotonic time since. Facts hold deadlines,
/// and pass between processes, so all of those share this clock: setting the system's moves no timer, even of a card that starts later.
/// </summary>
internal sealed class ChassisClock : TimeProvider
{
    private const string BootId = "/proc/sys/kernel/random/boot_id";

    private readonly DateTimeOffset zero;

    public ChassisClock(StateDirectory directory)
    {
        var path = directory.PathOf("clock.json");
        var fresh = new Anchor(File.Exists(BootId) ? File.ReadAllText(BootId).Trim() : "", System.GetUtcNow() - GetElapsedTime(0));
        using var turn = directory.TryTakeTurn(TimeSpan.FromSeconds(1));
        var stored = Read(path) is { Boot.Length: > 0 } found && found.Boot == fresh.Boot ? found : null;
        zero = (stored ?? fresh).Zero;
        try
        {
            if (stored is null) StateFile.WriteJson(path, fresh, durable: false);
        }
        catch (IOException)
        {
            // On a full disk each card goes by the time of day at its own start.
        }
    }

    public override DateTimeOffset GetUtcNow() => zero + GetElapsedTime(0);

    private static Anchor? Read(string path)
    {
        try
        {
            return StateFile.ReadJson<Anchor>(path);
        }
        catch (Exception error) when (error is FileNotFoundException or JsonException)
        {
            return null;
        }
    }

    private sealed record Anchor(string Boot, DateTimeOffset Zero);
}
