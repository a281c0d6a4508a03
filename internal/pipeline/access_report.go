package pipeline

import (
	"slices"

	"terraform-provider-epm/internal/message"
)

// deferredReports are those that Terraform reads only during the apply.
func (p *plan) deferredReports() []string {
	var addresses []string
	for _, change := range p.saved.ResourceChanges {
		if change.Type == reportType {
			addresses = append(addresses, change.Address)
		}
	}
	return addresses
}

func (p *plan) reportAddresses() []string {
	addresses := p.deferredReports()
	for _, f := range p.findings {
		if f.Report != "" && !slices.Contains(addresses, f.address) {
			addresses = append(addresses, f.address)
		}
	}
	return addresses
}

// accessReport is what a plan has of the report. Only a finding shows that it is new, since a plan
// with an error keeps the old value of a data source that it did not read.
type accessReport struct {
	// csv is empty if there is nothing to write.
	csv        string
	isComplete bool
	// isMisconfigured means that the configuration is the cause of the failures, whatever EPM shows.
	isMisconfigured bool
	failures        failures
}

func (p *plan) accessReport(file string) accessReport {
	var report accessReport
	addresses := p.reportAddresses()
	position := slices.IndexFunc(p.findings, func(f finding) bool { return f.Report != "" })
	mayBeSkipped := !p.succeeded && p.saved.Config != nil && configuresReport(p.saved.Config.RootModule)
	switch {
	case len(addresses) == 0 && !mayBeSkipped:
	case len(addresses) > 1:
		report.isMisconfigured = true
		report.failures.addFor("There are several access reports. Keep only one of these:", addresses)
	case position < 0 && !p.succeeded:
		report.failures.add(file + " could not be written, because the plan stopped before it read the report.")
	case position >= 0 && p.findings[position].Report == message.ReportMissing:
		report.failures.addFor(file+" could not be written.", p.titles(func(n note) bool { return n.address == addresses[0] }))
	case position < 0 || p.reportText(addresses[0]) == "":
		report.isMisconfigured = true
		report.failures.add(file + " could not be written. The plan must read epm_access_report, so give it no depends_on, and keep it outside check blocks.")
	default:
		report.csv = p.reportText(addresses[0])
		report.isComplete = p.findings[position].Report == message.ReportComplete
		if !report.isComplete {
			report.failures.add("The access report is incomplete. Its warning names the groups whose members EPM did not show.")
		}
	}
	return report
}

func (p *plan) reportText(address string) string {
	for _, inState := range p.inState() {
		if inState.Address == address {
			text, _ := inState.AttributeValues["csv"].(string)
			return text
		}
	}
	return ""
}
