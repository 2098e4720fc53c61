using Fabric.Dataplane.Memory.Stack;

namespace Fabric.Node.Labs.Wiring;

internal enum LinkState
{
    Up,

    /// <summary>No carrier.</summary>
    Down,

    /// <summary>Carrier, and no frames.</summary>
    Cut,
}

/// <summary>A cable between two ends, or a segment that floods among more. An end without a link has one to itself.</summary>
internal sealed class Cable
{
    public Cable(int number, IEnumerable<End> ends) => (Number, Plugs) = (number, [.. ends.Select(end => new Plug(end, this))]);

    public int Number { get; }

    public Plug[] Plugs { get; }

    public PcapFile? Capture { get; set; }

    private bool IsShared => Plugs.Length > 2;

    public void SetState(Plug plug, LinkState state)
    {
        foreach (var affected in IsShared ? [plug] : Plugs) affected.State = state;
        UpdateCarriers();
    }

    /// <summary>A port that is shut down takes the carrier from the other end of a cable, and not from a segment.</summary>
    public void SetEnabled(Plug plug, bool enabled)
    {
        plug.IsEnabled = enabled;
        UpdateCarriers();
    }

    private void UpdateCarriers()
    {
        foreach (var plug in Plugs)
        {
            var carrier = plug.State is not LinkState.Down && (IsShared || Plugs.All(other => other == plug || other.IsEnabled));
            if (plug.HasCarrier == carrier) continue;
            plug.HasCarrier = carrier;
            plug.CarrierChanged?.Invoke(carrier);
        }
    }
}

/// <summary>One end of a cable, and what the testbed has attached to it.</summary>
internal sealed class Plug(End end, Cable cable)
{
    public End End => end;

    public Cable Cable => cable;

    public FrameCounter Out { get; } = new();

    public FrameCounter In { get; } = new();

    /// <summary>The fragments that have left, until their packet is whole.</summary>
    public Reassembler? Fragments { get; set; }

    public LinkState State { get; set; }

    public bool IsEnabled { get; set; } = true;

    public bool HasCarrier { get; set; } = true;

    /// <summary>Takes each frame that arrives. The array is shared with the other ends, and must not be changed.</summary>
    public Action<byte[]>? Receive { get; set; }

    public Action<bool>? CarrierChanged { get; set; }
}
