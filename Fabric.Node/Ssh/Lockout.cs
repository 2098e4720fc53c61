namespace Fabric.Node.Ssh;

/// <summary>Limits the passwords that one address may try. A right one is given back. Any thread may call it.</summary>
internal sealed class Lockout(TimeProvider time)
{
    public const int MaxTries = 10;

    public static readonly TimeSpan Period = TimeSpan.FromMinutes(1);

    private const int MaxAddresses = 4096;

    private readonly Dictionary<string, (long Since, int Tries)> addresses = [];

    /// <summary>
    /// Counts a try, and says which of its period it is. When too many addresses are trying, every new one is past the limit.
    /// </summary>
    public int Count(string address)
    {
        lock (addresses)
        {
            foreach (var (each, (since, _)) in addresses)
            {
                if (time.GetElapsedTime(since) >= Period) addresses.Remove(each);
            }

            if (!addresses.TryGetValue(address, out var known) && addresses.Count >= MaxAddresses) return int.MaxValue;
            return (addresses[address] = (known.Tries == 0 ? time.GetTimestamp() : known.Since, known.Tries + 1)).Tries;
        }
    }

    public void GiveBack(string address)
    {
        lock (addresses)
        {
            if (addresses.TryGetValue(address, out var known) && known.Tries > 0) addresses[address] = (known.Since, known.Tries - 1);
        }
    }
}
