BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    $output = & "$PSScriptRoot/../../examples/VectorFlow.ps1" -OutputPath $TestDrive -Quick -PassThru 3>&1
    $script:complaints, $script:flow = $output.Where({ $_ -is [Management.Automation.WarningRecord] }, 'Split')

    function Get-Row([string] $Quantity, [string] $Method, [double] $Depth) {
        $rows = $flow.Rows | Where-Object { $_.Quantity -eq $Quantity -and $_.Method -eq $Method }
        @($rows | Where-Object Depth -EQ $Depth)[0] ?? $(throw 'No such row.')
    }
}

Describe 'The vector-flow example' {
    It 'draws <_>' -ForEach 'flow-cross-talk', 'flow-vz', 'flow-depths' {
        (Get-Item "$TestDrive/$_.png").Length | Should -BeGreaterThan 20kb
    }

    It 'gives no warning' {
        $complaints | Should -BeNullOrEmpty
    }

    It 'finds the outflow at <_> Mm as the target smooths it' -ForEach 0, 1, 2, 3.5 {
        # The outflow is x exp(-r^2 / 2a^2) with a = 10 Mm. A Gaussian of variance s^2 widens it to a^2 + s^2.
        $widened = 100 + 15 * 15 / (8 * [Math]::Log(2))
        $across = [Math]::Pow(100 / $widened, 2) * [Math]::Exp(0.5 - 50 / $widened)
        $sum = $total = 0
        foreach ($step in -5..200) {
            $weight = [Math]::Pow(0.5, [Math]::Pow($step / 10 - $_, 2))
            $sum += $weight * $flow.Truth.At('vx', 10, 0, $step / 10)
            $total += $weight
        }
        [Math]::Abs((Get-Row vx 'SOLA, weight 1' $_).Found - $across * $sum / $total) | Should -BeLessThan 20
    }

    It 'still sees the outflow at 5 Mm, through a kernel wider than its target' {
        $deepest = Get-Row vx 'SOLA, weight 1' 5
        $deepest.Found | Should -BeGreaterThan (3 * $deepest.Noise)
        $deepest.Found | Should -BeLessThan $deepest.Truth
        $deepest.Inversion.ReachedDepthFwhm | Should -BeGreaterThan 2
    }

    It 'closes the leak into vz at <_> Mm with -CrossTalkWeight' -ForEach 0, 1, 2, 3.5, 5 {
        $depth = $_
        $plain, $strong = 1, 100 | ForEach-Object { Get-Row vz "SOLA, weight $_" $depth }
        $plain.Inversion.CrossTalk | Should -BeGreaterThan (10 * $strong.Inversion.CrossTalk)
        [Math]::Abs($strong.Leak) | Should -BeLessThan ([Math]::Abs($plain.Leak) / 5)
        [Math]::Abs($strong.Leak) | Should -BeLessThan ($strong.Found / 2)
        $strong.Found | Should -BeGreaterThan (2 * $strong.Noise)
    }

    It 'finds the upflow at <_> Mm as the target smooths it with -MassConserving' -ForEach 1, 2, 3.5 {
        $sum = $total = 0
        foreach ($step in -2..40) {
            foreach ($r in 0..24) {
                $weight = ($r + 0.5) * [Math]::Pow(0.5, [Math]::Pow(($r + 0.5) / 7.5, 2) +
                    [Math]::Pow($step / 5 - $_, 2))
                $sum += $weight * $flow.Truth.At('vz', $r + 0.5, 0, $step / 5)
                $total += $weight
            }
        }
        [Math]::Abs((Get-Row vz mass-conserving $_).Found / ($sum / $total) - 1) | Should -BeLessThan 0.15
    }

    It 'pays for that with a poorer match to the target' {
        $plain, $strong = 1, 100 | ForEach-Object { (Get-Row vz "SOLA, weight $_" 1).Inversion }
        $strong.Misfit - $strong.CrossTalk | Should -BeGreaterThan ($plain.Misfit - $plain.CrossTalk)
    }

    It 'shows least squares sharper than SOLA, but taking the upflow at 1 Mm for a downflow' {
        $leastSquares, $sola = 'least squares', 'SOLA, weight 100' | ForEach-Object { Get-Row vz $_ 1 }
        $leastSquares.Inversion.ReachedFwhm | Should -BeLessThan ($sola.Inversion.ReachedFwhm / 2)
        $leastSquares.Truth | Should -BeGreaterThan 0
        $leastSquares.Found | Should -BeLessThan (-5 * $leastSquares.Noise)
        $leastSquares.Found - $leastSquares.Leak | Should -BeGreaterThan 0
    }
}
