using System.Collections.Concurrent;
using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Linux.Vpns;

/// <summary>The VPN instances' stacks that a card holds. Any thread may call.</summary>
internal sealed class VpnStacks(uint chassis, Func<VpnSpace, VpnStack> create) : IDisposable
{
    private readonly Lock gate = new();
    private readonly ConcurrentDictionary<string, VpnStack> stacks = [];
    private bool hasKept, disposed;

    public IEnumerable<VpnStack> All => stacks.Select(each => each.Value);

    public VpnStack? this[string? vpn] => vpn is null ? null : stacks.GetValueOrDefault(vpn);

    public void Open(string vpn, Func<IHostStack, IStackListener> listener)
    {
        using var _ = gate.EnterScope();
        if (disposed) return;
        var stack = stacks[vpn] = create(VpnSpace.Open(chassis, vpn));
        stack.Start(listener(stack));
    }

    /// <summary>After the first time it removes only what it holds: another card may have a newer configuration than this one.</summary>
    public void Keep(IReadOnlySet<string> vpns)
    {
        using var _ = gate.EnterScope();
        if (disposed) return;
        var known = hasKept ? stacks.Keys : stacks.Keys.Union(VpnSpace.AllOf(chassis));
        hasKept = true;
        foreach (var gone in known.Except(vpns).ToList())
        {
            if (stacks.TryRemove(gone, out var stack)) stack.Dispose();
            VpnSpace.Remove(chassis, gone);
        }
    }

    public void Dispose()
    {
        using var _ = gate.EnterScope();
        disposed = true;
        foreach (var stack in All) stack.Dispose();
        stacks.Clear();
    }
}
